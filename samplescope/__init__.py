"""What the dashboard's pages share, and `read_table`, which needs no dashboard."""

from samplescope.tables import read_table

__all__ = ["read_table"]
