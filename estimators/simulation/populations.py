"""Synthetic populations of clusters. The same arguments always give the same population."""

import numpy as np
import pandas as pd

from estimators.checks import Floats, real, whole

MOST_CLUSTERS = 100_000
_INCOME_PER_ELEMENT = 100


def linked_clusters(clusters: int, link: float, *, seed: int = 0) -> pd.DataFrame:
    """A row per cluster: a `size` from 5 to 19, and a `total` whose correlation with it is `link`.

    Sizes and totals have the same coefficient of variation. So at a link of 1 the totals are in
    proportion to the sizes, and the ratio overtakes the expansion estimator at 1/2.
    """
    clusters, link = whole("clusters", clusters, 3, MOST_CLUSTERS), real("link", link, -1, 1)
    random = np.random.default_rng(whole("seed", seed))
    sizes = random.permutation(np.rint(np.linspace(4.51, 19.49, clusters)).astype(np.int64))
    along, noise = _standardised(sizes.astype(np.float64)), random.random(clusters)
    across = _standardised(noise - along * (along @ noise) / clusters)
    deviations = link * along + np.sqrt(1 - link**2) * across
    totals = _INCOME_PER_ELEMENT * (sizes.mean() + sizes.std() * deviations)
    return pd.DataFrame({"cluster": np.arange(1, clusters + 1), "size": sizes, "total": totals})


def clusters_with_members(
    clusters: int = 100, occupied: int = 40, centre: float = 5.0, *, seed: int = 0
) -> pd.DataFrame:
    """A population made to Hossaini and Roknabady's recipe, with a row per cluster.

    A cluster's `size` is from 500 to 2,000. In `occupied` of them, from 1 to all of the elements
    are `members`, whose values are normal with variance 1 about the cluster's own mean; `total`
    is their sum. The paper does not give the means: here they are uniform on `centre` ± 5.
    """
    clusters = whole("clusters", clusters, 2, MOST_CLUSTERS)
    occupied = whole("occupied", occupied, 1, clusters)
    centre = real("centre", centre, -1e9, 1e9)
    random = np.random.default_rng(whole("seed", seed))
    sizes = random.integers(500, 2000, clusters, endpoint=True)
    members = random.integers(1, sizes, endpoint=True) * (random.permutation(clusters) < occupied)
    means = centre + random.uniform(-5, 5, clusters)
    totals = members * means + np.sqrt(members) * random.standard_normal(clusters) + 0.0
    return pd.DataFrame(
        {"cluster": np.arange(1, clusters + 1), "size": sizes, "members": members, "total": totals}
    )


def _standardised(values: Floats) -> Floats:
    return (values - values.mean()) / values.std()
