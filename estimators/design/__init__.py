"""Estimates from a stratified cluster sample."""

from estimators.design.clusters import ClusterComparison, compare_cluster_estimators
from estimators.design.estimate import Estimate
from estimators.design.imputation import Imputation, imputed_mean, imputed_ratio, imputed_total
from estimators.design.sample import Sample
from estimators.design.statistics import mean, proportion, ratio, tabulate, total
from estimators.design.subpopulations import (
    expected_reciprocal,
    subpopulation_mean,
    subpopulation_total,
)

__all__ = [
    "ClusterComparison",
    "Estimate",
    "Imputation",
    "Sample",
    "compare_cluster_estimators",
    "expected_reciprocal",
    "imputed_mean",
    "imputed_ratio",
    "imputed_total",
    "mean",
    "proportion",
    "ratio",
    "subpopulation_mean",
    "subpopulation_total",
    "tabulate",
    "total",
]
