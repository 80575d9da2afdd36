"""A synthetic adult education survey, in the style of the one Krapavickaitė (2009) describes.

Nobody was interviewed: every value is drawn from a seeded generator.
"""

import numpy as np
import pandas as pd

import estimators as est

MOST_COURSES = 12
JOB_RELATED = 0.25
# Adults in each region, and how many of them are in the sample.
_REGIONS = {"North": (900_000, 500), "Centre": (700_000, 600), "South": (400_000, 400)}
# The chance of having taken 0, 1, 2, ... courses.
_COURSES = np.array([8, 12, 12, 11, 10, 9, 8, 7, 6, 5, 5, 4, 3]) / 100


def true_model(bunching: float) -> est.CountModel:
    """The law of job-related courses. `bunching` is the correlation between an adult's courses."""
    if bunching < 1e-12:
        return est.Binomial(JOB_RELATED)
    size = 1 / bunching - 1
    return est.BetaBinomial(JOB_RELATED * size, (1 - JOB_RELATED) * size)


def true_share(bunching: float) -> float:
    """The share of adults with a job-related course, in the law the sample is drawn from."""
    return float(_COURSES @ true_model(bunching).any_marked(np.arange(MOST_COURSES + 1)))


def adult_education(asked: int = 3, bunching: float = 0.3, seed: int = 4) -> pd.DataFrame:
    """A row per adult: courses taken, how many were asked about, and how many were job-related.

    The same seed gives the same adults whatever `asked` is: asking about more only reveals more.
    """
    rng = np.random.default_rng(seed)
    adults, sampled = np.array(list(_REGIONS.values())).T
    n = int(sampled.sum())
    courses = rng.choice(_COURSES.size, size=n, p=_COURSES)
    # Pólya's urn: each job-related course makes the next one likelier.
    spread = bunching / (1 - bunching)
    examined, found = np.minimum(courses, asked), np.zeros(n, dtype=np.int64)
    for course, draw in enumerate(rng.random((MOST_COURSES, n))):
        chance = (JOB_RELATED + found * spread) / (1 + course * spread)
        found += (draw < chance) & (course < examined)
    return pd.DataFrame(
        {
            "region": pd.array(list(_REGIONS), dtype="str").repeat(sampled),
            "weight": np.repeat(adults / sampled, sampled),
            "courses": courses,
            "asked_about": examined,
            "job_related": found,
        }
    )
