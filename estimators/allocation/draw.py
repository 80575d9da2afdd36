"""Drawing a stratified sample from a frame."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from estimators.checks import InputError, whole

WEIGHT, SIZE = "sampling_weight", "stratum_size"


def draw_sample(
    frame: pd.DataFrame, *, stratum: Hashable, samples: Mapping[Any, int], seed: int
) -> pd.DataFrame:
    """A simple random sample without replacement from each stratum of `frame`.

    `samples` maps each value of the `stratum` column to its n_h. The rows keep their order and
    index, and gain `sampling_weight` (N_h / n_h) and `stratum_size` (N_h).

    >>> frame = pd.DataFrame({"region": ["north"] * 6 + ["south"] * 3})
    >>> drawn = draw_sample(frame, stratum="region", samples={"north": 2, "south": 3}, seed=1)
    >>> drawn["sampling_weight"].tolist()
    [3.0, 3.0, 1.0, 1.0, 1.0]
    """
    codes, labels = pd.factorize(_stratum_column(frame, stratum))
    sizes = np.bincount(codes)
    wanted = np.array(_wanted(samples, labels.tolist(), sizes.tolist()))
    shuffled = np.random.default_rng(whole("seed", seed)).permutation(len(frame))
    by_stratum = shuffled[np.argsort(codes[shuffled], kind="stable")]
    place = np.arange(len(frame)) - np.repeat(np.cumsum(sizes) - sizes, sizes)
    rows = np.sort(by_stratum[place < np.repeat(wanted, sizes)])
    added = {WEIGHT: (sizes / wanted)[codes[rows]], SIZE: sizes[codes[rows]]}
    return frame.iloc[rows].assign(**added)


def _stratum_column(frame: pd.DataFrame, stratum: Hashable) -> "pd.Series[Any]":
    if not isinstance(frame, pd.DataFrame) or not len(frame):
        raise InputError("frame has no rows to draw from. Give a DataFrame with a row per unit.")
    names: list[Hashable] = list(frame.columns)
    if names.count(stratum) != 1:
        raise InputError(
            f'The frame has {names.count(stratum) or "no"} columns named "{stratum}". '
            f"Choose one of {names!r:.200}."
        )
    for name in (WEIGHT, SIZE):
        if name in names:
            raise InputError(
                f'The frame already has a column "{name}", which the draw would overwrite. '
                "Rename or remove it."
            )
    column = frame[stratum]
    missing = column.isna().to_numpy()
    if missing.any():
        raise InputError(
            f'Column "{stratum}" is empty in {missing.sum():,} of the rows, first in row '
            f"{missing.argmax() + 1:,}. Give every unit a stratum."
        )
    return column


def _wanted(samples: Mapping[Any, int], labels: list[Any], sizes: list[int]) -> list[int]:
    if not isinstance(samples, Mapping | pd.Series):
        raise InputError(f"samples = {samples!r:.60} names no strata. Give {{label: n_h}}.")
    asked, known = dict(samples), set(labels)
    for label in asked:
        if label not in known:
            raise InputError(
                f"samples names the stratum {label!r}, which the frame lacks. "
                f"Use the frame's own labels: {labels!r:.200}."
            )
    wanted = []
    for label, size in zip(labels, sizes, strict=True):
        if label not in asked:
            raise InputError(
                f"samples has no number for the stratum {label!r}. "
                "Give one, or remove its rows from the frame."
            )
        wanted.append(whole(f"samples[{label!r}]", asked[label], 1, size))
    return wanted
