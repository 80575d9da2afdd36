"""The Literary Digest's poll of 1936, worked out from its counts."""

import estimators as est
from samplescope import palette
from samplescope.live.blocks import Figure, Figures, Text
from samplescope.live.charts import Axis, Chart
from samplescope.text import count, percent, strong
from samplescope.topics.nonresponse.size import landing, rows_axis
from samplescope.topics.nonresponse.study import Study, points

# Roosevelt, then Landon. The sources are in CREDIT.
BALLOTS = (972_897, 1_293_669)
VOTES = (27_476_673, 16_679_583)
CREDIT = (
    "The ballots are from “Landon, 1,293,669; Roosevelt, 972,897”, The Literary Digest, 31 October "
    "1936, and the votes from the Clerk of the House of Representatives' statistics of that "
    "election. Shares count these two candidates only. The causes are from P. Squire (1988), “Why "
    "the 1936 Literary Digest Poll Failed”, Public Opinion Quarterly 52."
)
REPLIES, SMALL = sum(BALLOTS), 100
POLL = est.nonresponse_bias(
    [1],
    VOTES[0] / sum(VOTES),
    reply_if_yes=BALLOTS[0] / VOTES[0],
    reply_if_no=BALLOTS[1] / VOTES[1],
)
_RANDOM = est.nonresponse_bias([1], POLL.truth, reply_if_yes=1, reply_if_no=1)


def digest_story(_: Study) -> Text:
    return Text(
        "Before the American presidential election of 1936, The Literary Digest mailed about ten "
        f"million ballots. {BALLOTS[1]:,} came back for Landon and {BALLOTS[0]:,} for Roosevelt, "
        f"so the magazine named Landon the winner. {strong('Roosevelt won by a landslide.')}\n"
        "Two faults were at work. The names came largely from lists of telephone "
        "and car owners, and Landon's supporters were likelier to reply."
    )


def digest_figures(_: Study) -> Figures:
    margin = f"for Roosevelt, ±\u00a0{points(float(POLL.margin(REPLIES)))}"
    worth = f"{count(float(POLL.effective_size(REPLIES)))} voters"
    return Figures(
        [
            Figure("The Digest", percent(POLL.unweighted), margin),
            Figure("The election", percent(POLL.truth), "for Roosevelt"),
            Figure(f"Worth of {REPLIES:,} replies", worth, "drawn at random"),
        ]
    )


def digest_chart(_: Study) -> Chart:
    rivals = [
        ("The Digest", POLL.unweighted, float(POLL.margin(REPLIES)), palette.NAIVE),
        (f"Random sample of {SMALL}", POLL.truth, float(_RANDOM.margin(SMALL)), palette.SECOND),
    ]
    return Chart(
        f"A random sample of {SMALL} would have done better",
        f"The Digest gave Roosevelt {percent(POLL.unweighted)}, and he won {percent(POLL.truth)}. "
        f"Of 100 random samples of {SMALL}, 95 would land within {points(rivals[1][2])} points.",
        landing(rivals, POLL.truth),
        Axis("Roosevelt's share", (0.3, 0.85), format=".0%"),
        rows_axis(len(rivals)),
        height=220,
        note=CREDIT,
        layout={"showlegend": False, "margin": {"l": 14}},
    )
