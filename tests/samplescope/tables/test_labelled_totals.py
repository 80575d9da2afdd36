"""Totals among the rows, found by their label since they may not add up."""

import pytest

from samplescope.tables import inspect_table

HEADER = "No,Region,District,Village,Households\n"


def listing(total):
    """Its totals, in rows 5 and 9, are out of date."""
    rows = [f"{n},North,{'AB'[n > 3]},Village {n},{40 + 7 * n}" for n in range(1, 8)]
    return HEADER + "\n".join([*rows[:3], total, *rows[3:6], total, rows[6]])


def rows_doubted(content):
    questions = inspect_table(content.encode()).detected.questions
    answers = [answer for question in questions for answer in question.answers.values()]
    return [answer["skip_rows"] for answer in answers if "skip_rows" in answer]


@pytest.mark.parametrize(
    "total",
    [
        "Sub total,,,,500",
        ",North,,Sub-total,500",
        ",North,Total A,,500",
        "0,North,Total,,500",
        "0,North,A,District total:,500",
        "0,North,A,Total for A,500",
        "0,North,A,Subtotal A,500",
    ],
)
def test_a_total_is_asked_about_in_whichever_column_its_label_stands(total):
    assert rows_doubted(listing(total)) == [[5, 9]]


@pytest.mark.parametrize(
    "third",
    [
        ["Partial", "Total", "Partial", "Total", "Partial", "Partial"],
        ["Acme", "Total Oil Ltd", "Birch", "Cedar", "Delta", "Elm"],
        ["Total"] * 6,
    ],
)
def test_an_answer_or_a_firm_called_total_raises_no_question(third):
    rows = [f"{n},North,{label},{n * n + 20}" for n, label in enumerate(third, 1)]
    assert rows_doubted("id,region,what,size\n" + "\n".join(rows)) == []
