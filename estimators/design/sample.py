"""A table of observations, with how they were drawn."""

import numbers
import warnings
from collections.abc import Callable, Hashable
from typing import Any

import numpy as np
import pandas as pd

from estimators.checks import Bools, Floats, InputError, Ints, one_of, real, shown
from estimators.design.columns import complete_labels, complete_numbers, listed, quoted, which_rows
from estimators.design.groups import Groups, cross
from estimators.design.variance import Layout, Stage

SINGLE_CLUSTER_RULES = ("fail", "certainty", "adjust", "average")


class Sample:
    """A stratified cluster sample. The arguments name columns of `data`.

    `population` is how many clusters (rows, if there are none) the stratum has: a column, or one
    number if there are no strata. With it, a finite population correction applies.
    `subsampled_from` is how many elements the cluster has, where the rows are only some of them.
    Without `weight`, the weights follow from those two. Clusters are nested in strata, so their
    labels may repeat from one stratum to the next.

    A stratum with one sampled cluster is refused, unless `single_cluster` says to treat it as
    certain ("certainty"), to centre it on the mean of all clusters ("adjust") or to give it the
    average variance of the other strata ("average").

    `.weights` holds each row's weight, and `.notes` any cautions about the design, as sentences.

    >>> sample = Sample(pd.DataFrame({"y": [3, 5, 10]}), population=30)
    >>> sample.weights.tolist(), sample.n, sample.df
    ([10.0, 10.0, 10.0], 3, 2)
    """

    def __init__(
        self,
        data: pd.DataFrame,
        *,
        weight: Hashable | None = None,
        stratum: Hashable | None = None,
        cluster: Hashable | None = None,
        population: Hashable | None = None,
        subsampled_from: Hashable | None = None,
        single_cluster: str = "fail",
    ) -> None:
        one_of("single_cluster", single_cluster, SINGLE_CLUSTER_RULES)
        if not isinstance(data, pd.DataFrame):
            raise InputError(f"data is a {type(data).__name__}. Give a pandas DataFrame.")
        if not len(data):
            raise InputError("The table has no rows. Give one row for each sampled unit.")
        if subsampled_from is not None and cluster is None:
            raise InputError(
                "The size of each cluster (subsampled_from) is given without clusters. "
                "Name the cluster column too."
            )
        if stratum is not None and isinstance(population, numbers.Real):
            raise InputError(
                f"population = {population} is one number, but the sample has strata. "
                "Name a column that gives each stratum's own size."
            )
        # Shares the columns, but later edits to the caller's table do not reach it.
        self.data = data.copy(deep=False)
        self.weight, self.stratum, self.cluster = weight, stratum, cluster
        self.population, self.subsampled_from = population, subsampled_from
        self.notes: tuple[str, ...] = ()

        row_strata, clusters, strata = self._nest()
        drawn = strata.sizes()
        units = "rows" if clusters is None else "clusters"
        sizes = self._sizes("population", population, row_strata, drawn, units, self.stratum_name)
        first = Stage(drawn, drawn / sizes)
        second = None
        if clusters is not None and subsampled_from is not None:
            rows = clusters.sizes()
            elements = self._sizes(
                "subsampled_from", subsampled_from, clusters, rows, "rows", self.cluster_name
            )
            second = Stage(rows, rows / elements)
        self.layout = Layout(
            clusters, strata, first, None if population is None else second, single_cluster
        )
        self._check_single_clusters(units)
        self._check_census(units)

        if weight is not None:
            self.weights = self._given_weights(weight)
        elif population is not None:
            self.weights = row_strata.each(sizes / drawn)
        else:
            self.weights = row_strata.each(np.ones(strata.count))
            self.notes += (
                "Neither weights nor a population size are given, so a total is that of the "
                "sampled part only, not of the population.",
            )
        if weight is None and clusters is not None and second is not None:
            self.weights = self.weights / clusters.each(second.fraction)
        self.n = int(np.count_nonzero(self.weights > 0))
        # Weights that average 1 or less, up to a file's rounding, say nothing of a population size.
        self.has_relative_weights = population is None and self.weights.sum() <= 1.001 * self.n

    @property
    def df(self) -> int:
        """Degrees of freedom of the whole design: clusters minus strata."""
        return len(self.layout.strata.codes) - self.layout.strata.count

    def __repr__(self) -> str:
        strata = self.layout.strata
        return f"Sample(rows={len(self.data)}, clusters={len(strata.codes)}, strata={strata.count})"

    def stratum_name(self, stratum: int) -> str:
        """The stratum with this number in `layout`, as a message names it."""
        if self.stratum is None:
            return "the sample"
        return f"stratum {quoted(self._stratum_labels[stratum])}"

    def cluster_name(self, cluster: int) -> str:
        """The cluster with this number in `layout`, as a message names it."""
        name = f"row {cluster + 1}"
        if self.cluster is not None:
            name = f"cluster {quoted(self._cluster_labels[cluster])}"
        if self.stratum is None:
            return name
        return f"{name} of {self.stratum_name(self._strata.codes[cluster])}"

    def cluster_table(self, **columns: Floats) -> pd.DataFrame:
        """A row for each cluster, in `layout`'s order: its stratum, its label and `columns`."""
        labels = {"cluster": self._cluster_labels}
        if self.stratum is not None:
            labels = {"stratum": self._stratum_labels[self._strata.codes], **labels}
        return pd.DataFrame({**labels, **columns})

    def _nest(self) -> tuple[Groups, Groups | None, Groups]:
        """The rows' strata, the rows' clusters and the clusters' strata."""
        row_strata = Groups.single(len(self.data))
        if self.stratum is not None:
            row_strata, self._stratum_labels = complete_labels(self.data, self.stratum, "stratum")
        self._cluster_labels: pd.Index[Any] = pd.RangeIndex(1, len(self.data) + 1)
        clusters, self._strata = None, row_strata
        if self.cluster is not None:
            labelled, labels = complete_labels(self.data, self.cluster, "cluster")
            clusters, self._strata, label = cross(row_strata, labelled)
            self._cluster_labels = labels[label.codes]
        return row_strata, clusters, self._strata

    def _sizes(
        self,
        argument: str,
        source: Hashable | None,
        groups: Groups,
        drawn: Ints,
        units: str,
        name: Callable[[int], str],
    ) -> Floats:
        """How many units each group was drawn from; infinite if that is not given."""
        if source is None:
            return np.full(groups.count, np.inf)
        if isinstance(source, numbers.Real):
            sizes = np.full(groups.count, real(argument, float(source)))
            origin = argument
        else:
            values = complete_numbers(self.data, source, "population size")
            sizes, origin = np.empty(groups.count), f"Column {quoted(source)}"
            sizes[groups.codes] = values
            varies = values != groups.each(sizes)
            if varies.any():
                row = int(varies.argmax())
                group = groups.codes[row]
                raise InputError(
                    f"{origin} varies within {name(group)}: it holds {shown(values[row])} (row "
                    f"{row + 1}) and {shown(sizes[group])}. Give all its rows the same size."
                )
        if (sizes < drawn).any():
            group = int((sizes < drawn).argmax())
            problem = (
                "which looks like a sampling fraction"
                if 0 < sizes[group] <= 1
                else f"fewer than its {drawn[group]:,} sampled {units}"
            )
            raise InputError(
                f"{origin} gives {shown(sizes[group])} for {name(group)}, {problem}. "
                f"Give the population size: the number of {units} it was drawn from."
            )
        return sizes

    def _given_weights(self, name: Hashable) -> Floats:
        weights = complete_numbers(self.data, name, "weight")
        if weights.min() < 0:
            raise InputError(
                f"Column {quoted(name)} has a negative weight in {which_rows(weights < 0)}. "
                "A weight is how many units a row stands for: correct it."
            )
        largest = weights.max()
        if largest == 0:
            raise InputError(f"Every weight in column {quoted(name)} is 0. Choose another column.")
        if largest < 1:
            self.notes += (
                f"Every weight in column {quoted(name)} is below 1. If these are chances of "
                "selection, the weights are 1 divided by them.",
            )
        return weights

    def _check_single_clusters(self, units: str) -> None:
        first, second = self.layout.first, self.layout.second
        refuse = self.layout.single_cluster == "fail"
        if refuse and first.lonely.any():
            raise InputError(
                f"Only one {units[:-1]} was sampled in {_names(first.lonely, self.stratum_name)}, "
                "so the variance there cannot be estimated. Merge it with a similar stratum, or "
                'set single_cluster: "certainty" treats it as certain, "adjust" centres it on the '
                'overall mean, and "average" uses the average of the other strata.'
            )
        if second is not None and second.lonely.any():
            problem = (
                f"Only one row was sampled in {_names(second.lonely, self.cluster_name)}, "
                "so the variance within it cannot be estimated"
            )
            if refuse:
                raise InputError(
                    f"{problem}. Leave out the cluster sizes (subsampled_from), or set "
                    'single_cluster to "certainty" to count none there.'
                )
            self.notes += (f"{problem} and none is counted.",)

    def _check_census(self, units: str) -> None:
        whole = self.layout.first.fraction == 1
        if whole.any():
            meaning = (
                f"That means a census of its {units}, which adds no sampling error. If it was "
                "not one, give the size of the population, not of the sample."
            )
            equal = "The population size equals the sample size in"
            self.notes += (f"{equal} {_names(whole, self.stratum_name)}. {meaning}",)
            # Without labels: on a server, warnings go to a log that users' data must stay out of.
            place = "the sample" if self.stratum is None else "a stratum"
            warnings.warn(f"{equal} {place}. {meaning}", stacklevel=3)


def checked(sample: Sample) -> Sample:
    """`sample`, if it is one."""
    if not isinstance(sample, Sample):
        raise InputError(
            f"sample is a {type(sample).__name__}. Describe the design first: Sample(data, ...)."
        )
    return sample


def _names(marked: Bools, name: Callable[[int], str]) -> str:
    return listed(map(name, np.flatnonzero(marked).tolist()), int(marked.sum()))
