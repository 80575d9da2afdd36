"""The tables of /imputation: response by class, and those in the shape of Heo's."""

from samplescope.live.blocks import Table
from samplescope.text import number, percent
from samplescope.views.imputation_study import Study, Work

# Heo (2017), Table 3.2, as printed: variances, for 1, 3 and 6 classes.
PRINTED = {
    "Classes": [1, 3, 6],
    "Estimate": [0.552607, 0.553119, 0.554448],
    "Jackknife (Mean)": [0.0049930, 0.0034240, 0.0034811],
    "Jackknife (Ratio)": [0.0034869, 0.0036689, 0.0035016],
    "Linearization (Ratio)": [0.0043904, 0.0043886, 0.0044619],
}


def response(study: Study) -> Table:
    table = study.work.response
    keys = table.index.to_frame().to_numpy(object)
    named = (zip(study.work.question.classes, key, strict=False) for key in keys)
    labels = [", ".join(f"{name} {value}" for name, value in key) or "Everyone" for key in named]
    variable = {} if study.work.question.x is None else {"Variable": table["variable"].tolist()}
    return Table(
        "Response by class",
        {
            **variable,
            "Class": labels,
            "Answered": table["respondents"].tolist(),
            "Missing": table["missing"].tolist(),
            "Response rate": table["response_rate"].tolist(),
            "Value imputed": table["mean"].tolist(),
        },
        formats={"Response rate": percent},
        note="Rates and means are weighted.",
    )


def standard_errors(study: Study) -> Table:
    works, refused = _by_classes(study)
    columns = {
        "Estimate": [work.imputation.value for work in works],
        "Naive": [work.estimates["naive"].se for work in works],
        "Jackknife": [work.estimates["jackknife"].se for work in works],
        "Linearised": [work.estimates["linearized"].se for work in works],
    }
    note = ""
    if known := [work.known_size.se for work in works if work.known_size]:
        columns["Jackknife (Mean)"] = known
        note = (
            "“Jackknife (Mean)” is Heo's form for weights that add up to a known population size."
        )
    return Table(
        "Standard errors by number of classes, as in Heo's Table 3.2",
        _classes(works) | columns,
        marked_row=works.index(study.work) if study.work in works else None,
        note=" ".join([note, *refused]),
    )


def residual_totals(study: Study) -> Table:
    works, refused = _by_classes(study)
    jackknife, linearised = zip(*(work.residuals for work in works), strict=True)
    if study.work.question.statistic == "total":
        name, note = "Total", "A total needs no residual: these are its own variances."
    else:
        name, note = "Residual total", "The residual total Ŷ − R̂X̂ is 0 but for rounding."
    return Table(
        "Residual totals, as in Heo's Table 3.3",
        _classes(works)
        | {
            "Estimate": [work.imputation.value for work in works],
            name: [found.value for found in jackknife],
            "Jackknife variance": [found.se**2 for found in jackknife],
            "Jackknife error": [found.se for found in jackknife],
            "Linearised variance": [found.se**2 for found in linearised],
            "Linearised error": [found.se for found in linearised],
        },
        formats={"Residual total": lambda value: number(round(value, 4))},
        note=" ".join([note, *refused]),
    )


def replicate_values(study: Study) -> Table:
    names = {"stratum": "Stratum", "cluster": "Left out", "estimate": "Estimate", "shift": "Change"}
    return Table("The jackknife's replicates", study.work.replicates.rename(columns=names))


def imputed_example(study: Study) -> Table:
    return Table("Synthetic households, imputed", study.work.imputation.table())


def printed() -> Table:
    return Table(
        "The variances printed in Heo's Table 3.2, from data that are not published",
        PRINTED,
        formats=dict.fromkeys(PRINTED, str),
    )


def _by_classes(study: Study) -> tuple[list[Work], list[str]]:
    found = study.by_classes()
    return [w for w in found if isinstance(w, Work)], [w for w in found if isinstance(w, str)]


def _formed_by(work: Work) -> str:
    return " and ".join(work.question.classes) or "everyone together"


def _classes(works: list[Work]) -> dict[str, list[int] | list[str]]:
    return {
        "Classes": [work.response.index.nunique() for work in works],
        "Formed by": [_formed_by(work) for work in works],
    }
