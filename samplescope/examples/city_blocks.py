"""25 of a city's 415 blocks: adult males, their total income in dollars, and how many rent.

The figures are Table 2.16.3 of the University of Waterloo's STAT 332 course materials.
"""

from pathlib import Path

import pandas as pd

CREDIT = "University of Waterloo, STAT 332 course materials, Figure 2.16, Table 2.16.3"
BLOCKS = 415
ADULT_MALES = 2500


def load() -> pd.DataFrame:
    """A row per block: block, adult_males, income, renting."""
    return pd.read_csv(Path(__file__).with_suffix(".csv"))
