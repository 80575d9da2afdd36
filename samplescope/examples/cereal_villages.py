"""60 of the 183 villages of South Khorasan: tonnes of all grain, wheat and barley in 2016.

The figures are our transcription of Tables 1 and 2 of Hossaini and Roknabady. Our copy gives
village 56's barley as 8; the file has 81, which yields both of the paper's printed barley figures.
"""

from pathlib import Path

import pandas as pd

CREDIT = "M. Hossaini and A. R. Roknabady, Tables 1 and 2 (South Khorasan, 2016)"
VILLAGES = 183
# The paper's own total and variance for each crop, to be shown as printed and for nothing else.
PRINTED = {"grain": (114245, 12836085), "wheat": (90057, 10482468), "barley": (13575, 988189)}


def load() -> pd.DataFrame:
    """A row per village: village, grain, wheat, barley."""
    return pd.read_csv(Path(__file__).with_suffix(".csv"))
