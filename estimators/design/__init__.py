"""Estimates from a stratified cluster sample."""

from estimators.design.estimate import Estimate
from estimators.design.sample import Sample
from estimators.design.statistics import mean, proportion, ratio, tabulate, total

__all__ = ["Estimate", "Sample", "mean", "proportion", "ratio", "tabulate", "total"]
