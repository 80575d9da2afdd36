"""A seed keeps its meaning, because links that hold one have been shared.

The expected values come from the first release that had `simulate`. Do not regenerate them.
"""

import zlib

import pytest

import estimators as est

# For seed 7: the last estimator's value on sample 1 and its mean over 2,500 samples, and a
# checksum of the units of samples 1, 1,234 and 2,500.
RELEASED = [
    (est.StrataScenario(), 0.21, 0.230376, 2593499363),
    (est.StrataScenario(5000, 800, split="averaged"), 0.248906789413, 0.229627783241, 1306271715),
    (est.AtLeastOneScenario(), 0.641794946056, 0.603474929357, 990014788),
    (
        est.AtLeastOneScenario(est.BetaBinomial(0.5, 4), 60, 20, 30),
        0.613112230252,
        0.611966204308,
        3826880829,
    ),
    (est.AtLeastOneScenario(2, n=600, varied=False), 1, 1, 85235726),
    (est.ClusterScenario(), 107.409773253, 103.50338819, 274021965),
    (est.ClusterScenario(chances="size"), 100.397904266, 99.986389476, 991063608),
    (est.SubpopulationScenario(), 122516.632956, 142291.819393, 965996568),
    (est.SubpopulationScenario(statistic="mean"), 3.72730857792, 5.32629212528, 965996568),
    (est.ImputationScenario(), 0.579901651746, 0.555435151295, 138466421),
    (est.ImputationScenario(0.4, 6, 12), 0.513376483279, 0.556777837597, 2091877128),
]


@pytest.mark.parametrize(("scenario", "first", "mean", "checksum"), RELEASED)
def test_a_seed_gives_the_samples_it_was_released_with(scenario, first, mean, checksum):
    run = est.simulate(scenario, 2500, seed=7)
    assert run.estimates(1)["value"].iloc[-1] == pytest.approx(first, rel=1e-10)
    assert run.summary()["mean"].iloc[-1] == pytest.approx(mean, rel=1e-10)
    samples = (run.sample(number) for number in (1, 1234, 2500))
    text = "".join(units.to_csv(float_format="%.6g", lineterminator="\n") for units in samples)
    assert zlib.crc32(text.encode()) == checksum
