"""The chance of each pattern under a model, and for the models that can be fitted, its slope.

The slopes (scores) are taken on scales where the edge of each model is a finite distance away:

    binomial        logit p
    beta-binomial   logit of a/(a+b), and the correlation 1/(a+b+1) between a unit's subunits
    power law       alpha·s, and s/(1+s), where s = log(1+c)
"""

import numpy as np
from scipy import special

from estimators.checks import Floats
from estimators.subunits.models import BetaBinomial, Binomial, CountModel, PowerLaw
from estimators.subunits.patterns import Patterns


def log_chances(model: CountModel, patterns: Patterns) -> Floats:
    """log P(Y = y | M, m) for each pattern."""
    if isinstance(model, Binomial | BetaBinomial | PowerLaw):
        return with_slopes(model, patterns)[0]
    sizes, size = np.unique(patterns.M, return_inverse=True)
    terms = patterns.completions
    log_pmfs = np.concatenate([model._log_pmf(M) for M in sizes.tolist()])
    starts = np.cumsum(sizes + 1) - (sizes + 1)
    return terms.posterior(log_pmfs[starts[size][terms.pattern] + terms.k])[0]


def with_slopes(model: CountModel, patterns: Patterns) -> tuple[Floats, Floats]:
    """log P(Y = y | M, m) for each pattern, and its derivatives, a column per parameter."""
    if isinstance(model, Binomial):
        return _binomial(model.p, patterns)
    if isinstance(model, BetaBinomial):
        return _beta_binomial(model.a, model.b, patterns)
    assert isinstance(model, PowerLaw)
    return _power_law(model, patterns)


def _binomial(p: float, patterns: Patterns) -> tuple[Floats, Floats]:
    m, y = patterns.m, patterns.y
    logs = patterns.log_orders + special.xlogy(y, p) + special.xlog1py(m - y, -p)
    return logs, (y - m * p)[:, None]


def _beta_binomial(a: float, b: float, patterns: Patterns) -> tuple[Floats, Floats]:
    """The examined subunits follow the same law as a whole unit of m: Pólya's urn."""
    m, y = patterns.m, patterns.y
    marked, unmarked, spread = a / (a + b), b / (a + b), 1 / (a + b)
    j = np.arange(m.max())
    factors = np.array([[marked], [unmarked], [1.0]]) + j * spread
    sums = np.zeros((3, 3, j.size + 1))
    np.array([np.log(factors), 1 / factors, j / factors]).cumsum(axis=2, out=sums[..., 1:])
    hits, misses, draws = sums[:, 0].take(y, 1), sums[:, 1].take(m - y, 1), sums[:, 2].take(m, 1)
    total = hits + misses - draws
    slopes = np.empty((m.size, 2))
    slopes[:, 0] = (hits[1] - misses[1]) * marked * unmarked
    slopes[:, 1] = total[2] * (1 + spread) ** 2
    return patterns.log_orders + total[0], slopes


def _power_law(model: PowerLaw, patterns: Patterns) -> tuple[Floats, Floats]:
    """A slope is the mean slope of the log weight given Y, less its mean beforehand."""
    alpha, c, terms = model.alpha, model.c, patterns.completions
    k = np.arange(patterns.M.max() + 1)
    log_weights = model._log_weights(k.size - 1)
    log_totals = np.logaddexp.accumulate(log_weights)
    logs, posterior = terms.posterior(log_weights[terms.k])
    s = np.log1p(c)
    shape = np.log1p(c * k) / s
    bend = k * (1 + c) / (1 + c * k) - shape
    raised = np.array([shape, alpha * (1 + s) ** 2 * bend])
    raised = raised - raised.min(axis=1, keepdims=True) + 1
    before = np.exp(np.logaddexp.accumulate(log_weights + np.log(raised), axis=1) - log_totals)
    given = np.add.reduceat(posterior * raised.take(terms.k, 1), terms.starts, axis=1)
    return logs - log_totals[patterns.M], (given - before.take(patterns.M, 1)).T.copy()
