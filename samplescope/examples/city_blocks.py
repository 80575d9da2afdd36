"""25 of a city's 415 blocks: adult males, their total income in dollars, and how many rent.

The figures are Table 2.16.3 of the University of Waterloo's STAT 332 course materials.
"""

from functools import cache
from pathlib import Path
from typing import Any

import pandas as pd
from numpy.typing import NDArray

from estimators.checks import real, whole

CREDIT = "University of Waterloo, STAT 332 course materials, Figure 2.16, Table 2.16.3"
BLOCKS = 415
SAMPLED = 25
ADULT_MALES = 2500


def load(blocks: int = SAMPLED, *, pull: float = 0.0) -> pd.DataFrame:
    """A row for each of the first `blocks` blocks: block, adult_males, income, renting.

    `pull` alters the figures, for teaching. It moves each total that share of the way to the line
    through the origin, which leaves every estimate as it was and changes the standard errors.
    """
    blocks = whole("blocks", blocks, 2, SAMPLED)
    columns = {name: values[:blocks] for name, values in _columns().items()}
    if real("pull", pull, 0, 1):
        shares = columns["adult_males"] / columns["adult_males"].sum()
        for name in ("income", "renting"):
            columns[name] = (1 - pull) * columns[name] + pull * shares * columns[name].sum()
    return pd.DataFrame(columns)


@cache
def _columns() -> dict[str, NDArray[Any]]:
    table = pd.read_csv(Path(__file__).with_suffix(".csv"))
    return {name: table[name].to_numpy() for name in table.columns}
