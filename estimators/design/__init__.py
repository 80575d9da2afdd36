"""Estimates from a stratified cluster sample."""
