"""Samples for the tests of estimators A, B and C."""

import numpy as np
import pandas as pd

import estimators as est

SIZES = np.arange(1, 21)


def estimate(data, method, model=None, *, where=None, missing="fail", **design):
    return est.at_least_one(
        est.Sample(data, **design),
        subunits="M",
        examined="m",
        found="Y",
        method=method,
        model=model,
        where=where,
        missing=missing,
    )


def rows(*units):
    return pd.DataFrame(units, columns=["M", "m", "Y"])


def draw(rng, model, n, like=1):
    """Units with 1 to 20 subunits, 3 examined. Runs of `like` units share their M and X."""
    cumulative = np.ones((21, 21))
    for size in SIZES:
        cumulative[size, :size] = model.pmf(size).cumsum()[:-1]
    M = rng.choice(SIZES, n // like)
    X = (rng.random((M.size, 1)) > cumulative[M]).sum(axis=1)
    M, X = M.repeat(like), X.repeat(like)
    m = np.minimum(M, 3)
    cluster = np.arange(M.size) // like
    return pd.DataFrame({"M": M, "m": m, "Y": rng.hypergeometric(X, M - X, m), "c": cluster})
