"""Units with at least one marked subunit."""
