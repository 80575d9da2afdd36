"""The chance of each pattern under a model, and for the models that can be fitted, its slope.

The slopes (scores) are taken on scales where the edge of each model is a finite distance away:

    binomial        logit p
    beta-binomial   logit of a/(a+b), and the correlation 1/(a+b+1) between a unit's subunits
    power law       alpha·s, and s/(1+s), where s = log(1+c)
"""

import numpy as np
from scipy import special

from estimators.checks import Floats
from estimators.subunits.chances import log_choose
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
    logs = log_choose(m, y) + special.xlogy(y, p) + special.xlog1py(m - y, -p)
    return logs, (y - m * p)[:, None]


def _beta_binomial(a: float, b: float, patterns: Patterns) -> tuple[Floats, Floats]:
    """The examined subunits follow the same law as a whole unit of m: Pólya's urn."""
    m, y = patterns.m, patterns.y
    marked, unmarked, spread = a / (a + b), b / (a + b), 1 / (a + b)
    j = np.arange(m.max())

    def sums(start: float) -> Floats:
        factors = start + j * spread
        running = np.cumsum([np.log(factors), 1 / factors, j / factors], axis=1)
        return np.column_stack([np.zeros(3), running])

    hits, misses, draws = sums(marked)[:, y], sums(unmarked)[:, m - y], sums(1.0)[:, m]
    logs, _, by_spread = hits + misses - draws
    slopes = [(hits[1] - misses[1]) * marked * unmarked, by_spread * (1 + spread) ** 2]
    return log_choose(m, y) + logs, np.column_stack(slopes)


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
    slopes = []
    for slope in shape, alpha * (1 + s) ** 2 * bend:
        raised = slope - slope.min() + 1
        before = np.exp(np.logaddexp.accumulate(log_weights + np.log(raised)) - log_totals)
        slopes.append(
            np.add.reduceat(posterior * raised[terms.k], terms.starts) - before[patterns.M]
        )
    return logs - log_totals[patterns.M], np.column_stack(slopes)
