"""Splitting a sample between strata."""
