"""Splitting a sample between strata."""

from estimators.allocation.averaged import WorstCase, averaged_variance, variance_band, worst_case
from estimators.allocation.limits import Allocation
from estimators.allocation.minimax import minimax_allocation
from estimators.allocation.optimal import optimal_allocation
from estimators.allocation.proportional import proportional_allocation
from estimators.allocation.variance import (
    margin_of_error,
    proportion_sds,
    srs_variance,
    stratified_variance,
)

__all__ = [
    "Allocation",
    "WorstCase",
    "averaged_variance",
    "margin_of_error",
    "minimax_allocation",
    "optimal_allocation",
    "proportion_sds",
    "proportional_allocation",
    "srs_variance",
    "stratified_variance",
    "variance_band",
    "worst_case",
]
