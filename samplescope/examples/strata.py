"""A synthetic register of firms in two regions, and a planner's guesses about its six strata."""

import numpy as np
import pandas as pd

CREDIT = "15,205 synthetic firms, by region and size. Turnover is in thousands."
FRAME_CODE = "from samplescope.examples import strata\n\ndata = strata.frame()"


def load() -> pd.DataFrame:
    """A row per stratum, in the planner's columns."""
    return pd.DataFrame(
        {
            "Stratum": [
                f"{region} {size}"
                for region in ("North", "South")
                for size in ("small", "medium", "large")
            ],
            "Group": ["North"] * 3 + ["South"] * 3,
            "Size": [9000, 1400, 60, 4200, 520, 25],
            "SD: turnover": [120, 700, 6000, 100, 600, 5000],
            "Mean: turnover": [200, 1500, 12_000, 160, 1300, 9000],
            "Proportion: exports": [0.05, 0.3, 0.7, 0.1, 0.35, 0.6],
            "Up to: exports": [0.15, 0.4, 0.9, 0.2, 0.55, 0.8],
            "Cost": [20, 35, 80, 30, 50, 110],
            "Minimum": 2,
            "Maximum": np.nan,
            "Response rate": [0.6, 0.75, 1, 0.6, 0.75, 1],
        }
    )


def frame() -> pd.DataFrame:
    """A row per firm, drawn at random to resemble the guesses."""
    firms = load().pipe(lambda table: table.loc[table.index.repeat(table["Size"])])
    mean, sd = firms["Mean: turnover"].to_numpy(), firms["SD: turnover"].to_numpy()
    share = (firms["Proportion: exports"] + firms["Up to: exports"]).to_numpy() / 2
    random = np.random.default_rng(6)
    return pd.DataFrame(
        {
            "firm id": np.arange(1, len(firms) + 1),
            "stratum": firms["Stratum"].to_numpy(),
            "region": firms["Group"].to_numpy(),
            "turnover": random.gamma((mean / sd) ** 2, sd**2 / mean).round(1),
            "exports": np.where(random.random(len(firms)) < share, "Yes", "No"),
        }
    )
