"""Variances of simple random and stratified samples, when the population is known."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.special import ndtri

from estimators.allocation.limits import checked_samples, checked_sizes, per_stratum
from estimators.checks import Floats, InputError, real, reals, shown, whole


def srs_variance(theta: ArrayLike, N: int, n: int) -> Floats:
    """Variance of the sample proportion when n of N units are drawn without replacement.

    >>> float(srs_variance(0.5, N=101, n=1))
    0.25
    """
    share = reals("theta", theta, 0, 1)
    N, n = whole("N", N, 1), whole("n", n, 1)
    if n > N:
        raise InputError(f"n = {n:,} is more than the N = {N:,} units. Lower n or raise N.")
    return share * (1 - share) * ((N - n) / (n * max(N - 1, 1)))


def stratified_variance(thetas: ArrayLike, sizes: ArrayLike, samples: ArrayLike) -> float:
    """Variance of the stratified estimate of a proportion, given each stratum's proportion.

    >>> round(stratified_variance([0.5, 0.0], sizes=[2, 2], samples=[1, 1]), 6)
    0.0625
    """
    units = checked_sizes(sizes)
    return mean_variance(units, proportion_sds(thetas, units), checked_samples(samples, units))


def proportion_sds(thetas: ArrayLike, sizes: ArrayLike) -> Floats:
    """The standard deviations S_h (divisor N_h − 1) of strata with these proportions.

    >>> proportion_sds([0.5, 0.25], sizes=[2, 4]).round(4).tolist()
    [0.7071, 0.5]
    """
    units = checked_sizes(sizes)
    shares = per_stratum("thetas", reals("thetas", thetas, 0, 1), units)
    return np.sqrt(shares * (1 - shares) * bessel(units))


def margin_of_error(variance: ArrayLike, level: float = 0.95) -> Floats:
    """Half the width of the normal confidence interval for an estimate with this variance.

    >>> round(float(margin_of_error(0.0025)), 4)
    0.098
    """
    level = real("level", level)
    if not 1e-9 < level < 1:
        raise InputError(
            f"level = {shown(level)} is not a confidence level. "
            "Give a number between 0 and 1, such as 0.95."
        )
    return -float(ndtri((1 - level) / 2)) * np.sqrt(reals("variance", variance, 0))


def bessel(sizes: Floats) -> Floats:
    """N_h / (N_h − 1), and 0 for a stratum of one unit, which cannot vary."""
    return np.where(sizes > 1, sizes / np.maximum(sizes - 1, 1), 0.0)


def variance_terms(sizes: Floats, sds: Floats) -> Floats:
    """(N_h S_h / N)². Every variance here is such terms times `unsampled`, summed."""
    terms: Floats = (sizes * sds / sizes.sum()) ** 2
    return terms


def unsampled(sizes: Floats, samples: Floats) -> Floats:
    """1/n_h − 1/N_h, in a form that keeps its digits when a stratum is nearly all taken."""
    return (sizes - samples) / (sizes * samples)


def split_weights(sizes: Floats, samples: Floats) -> Floats:
    """g_h / N²: what each stratum's K_h(N_h − K_h) is multiplied by in the variance."""
    weights: Floats = bessel(sizes) * unsampled(sizes, samples) / sizes.sum() ** 2
    return weights


def mean_variance(sizes: Floats, sds: Floats, samples: Floats) -> float:
    """Variance of the stratified mean."""
    return float(variance_terms(sizes, sds) @ unsampled(sizes, samples))


def pooled_sd(sizes: Floats, sds: Floats, means: Floats) -> float:
    """The standard deviation of the strata taken as one population."""
    between = sizes @ (means - np.average(means, weights=sizes)) ** 2
    return float(np.sqrt(((sizes - 1) @ sds**2 + between) / max(sizes.sum() - 1, 1)))
