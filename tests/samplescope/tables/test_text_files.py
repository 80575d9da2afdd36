import io
import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal

from estimators import InputError
from samplescope import read_table
from samplescope.tables import inspect_table, records, to_csv

CLEAN = (
    "id,region,income,owns,weight\n"
    "0451,NA,1234.5,Yes,10\n"
    "451,Zürich,22000.75,No,3\n"
    "7,North,-310.2,Yes,1200\n"
    "8,North,,No,2\n"
)
EXPECTED = pd.DataFrame(
    {
        "id": ["0451", "451", "7", "8"],
        "region": ["NA", "Zürich", "North", "North"],
        "income": [1234.5, 22000.75, -310.2, np.nan],
        "owns": ["Yes", "No", "Yes", "No"],
        "weight": [10, 3, 1200, 2],
    }
)
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")
HEADER, BODY = CLEAN.split("\n", 1)

UNTIDY = {
    "clean": CLEAN,
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "UTF-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-be"),
    "UTF-32": CLEAN.encode("utf-32"),
    "Windows code page": CLEAN.encode("cp1252"),
    "separate accents": CLEAN.replace("ü", "u\u0308"),
    "Windows line ends": CLEAN.replace("\n", "\r\n"),
    "Mac line ends": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "decimal commas": EUROPEAN,
    "thousands points": EUROPEAN.replace("1234", "1.234").replace("1200", "1.200"),
    "thousands spaces": EUROPEAN.replace("22000", "22\u202f000"),
    "thousands commas": CLEAN.replace("1234.5", '"1,234.5"').replace("1200", '"1,200"'),
    "Swiss thousands": CLEAN.replace("22000", "22'000"),
    "dollars": CLEAN.replace("1234.5", '"$1,234.50"').replace("-310.2", "($310.20)"),
    "euros": EUROPEAN.replace("1234,5", "1.234,50 €").replace("-310,2", "−310,20 €"),
    "minus last": CLEAN.replace("-310.2", "310.2-"),
    "NA for a number": CLEAN.replace(",,", ",NA,"),
    "title": "Household survey, 2024\n\n" + CLEAN,
    "padded title": "Survey;;;;\n;;;;\n" + EUROPEAN,
    "export details": "Exported:,2024-01-01\nRows:,4\n" + CLEAN,
    "comments": "# one, two, three, four\n# five\n" + CLEAN,
    "group names": "Who,,Money,Home,\n" + CLEAN,
    "units": f"{HEADER}\n,,EUR,,(persons)\n{BODY}",
    "dashes for units": f"{HEADER}\n,,-,,-\n{BODY}",
    "sep line": "sep=|\n" + CLEAN.replace(",", "|"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("\n7", "\n\n  \n,,,,\n7") + ",,,,\n\n",
    "empty columns": "".join(f",{line},,\n" for line in CLEAN.splitlines()),
    "separator ending data rows": HEADER + "\n" + BODY.replace("\n", ",\n"),
    "stray spaces": CLEAN.replace(",", " , ").replace("North", "North\xa0"),
    "spaces before quotes": CLEAN.replace(",North", ', "North"'),
    "aligned with spaces": CLEAN.replace(",,", ",NA,").replace(",", "   "),
    "yes in any case": CLEAN.replace("Yes,10", "YES,10").replace("No,3", "no,3"),
    "total": CLEAN + "Total,,22925.05,,1215\n",
    "total, mean and source": CLEAN + "TOTAL:,,1,,2\nMean,,1,,2\n\nSource: our survey\n",
}


def inspect(content, **overrides):
    return inspect_table(content.encode() if isinstance(content, str) else content, **overrides)


def column(*cells, separator=";", **overrides):
    lines = [f"x{separator}label", *(f"{cell}{separator}a" for cell in cells)]
    return read_table(io.StringIO("\n".join(lines)), **overrides)["x"].tolist()


@pytest.mark.parametrize("form", UNTIDY)
def test_untidy_file_gives_the_clean_table(form):
    reading = inspect(UNTIDY[form])
    assert_frame_equal(reading.table, EXPECTED)
    assert not reading.detected.problems


def test_path_and_open_files_give_the_same_table(tmp_path):
    path = tmp_path / "survey.CSV"
    path.write_text(CLEAN, encoding="utf-8")
    with path.open("rb") as binary, path.open(encoding="utf-8") as text:
        for source in (path, str(path), binary, text, binary):
            assert_frame_equal(read_table(source), EXPECTED)


def test_reading_needs_no_streamlit():
    check = "import sys; from samplescope import read_table; assert 'streamlit' not in sys.modules"
    subprocess.run([sys.executable, "-c", check], check=True)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1252", ["Besançon", "Málaga", "Köln", "Tromsø"]),
        ("cp1250", ["Łódź", "Kraków", "Gdańsk", "Śląsk"]),
        ("cp1250", ["Plzeň", "České Budějovice", "Třebíč"]),
        ("mac_roman", ["Besançon", "Genève", "Orléans"]),
        ("cp1251", ["Москва", "Нижний Новгород", "Казань"]),
        ("cp1251", ["Буса Годите"]),
        ("cp1253", ["Αθήνα", "Θεσσαλονίκη", "Πάτρα"]),
        ("gbk", ["北京", "上海", "广州"]),
        ("cp949", ["서울", "부산", "대구"]),
        ("cp1257", ["Šiauliai", "Klaipėda", "Panevėžys"]),
        ("cp932", ["東京都", "さいたま市", "ほっかいどう"]),
    ],
)
def test_code_page_is_guessed_and_the_guess_pointed_out(encoding, names):
    content = "town,n\n" + "".join(f"{name},1\n" for name in names)
    with pytest.warns(UserWarning, match="encoding"):
        assert read_table(content.encode(encoding))["town"].tolist() == names


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["12.3%", "7 %", "0"], [0.123, 0.07, 0]),
        (["1,5", "1,234"], [1.5, 1.234]),
        (["1,234,567", "1,234"], [1234567, 1234]),
        (["12,34,567", "5"], [1234567, 5]),
        (["0,125", "1e3"], [0.125, 1000]),
        (["１２", "+3"], [12, 3]),
        (["9007199254740993", "9007199254740992"], [9007199254740993, 9007199254740992]),
        (["1" * 20, "1" * 19 + "2"], ["1" * 20, "1" * 19 + "2"]),
        (["31.01.2024", "15.02.2024"], ["31.01.2024", "15.02.2024"]),
        (["18-24", "25-34", "65+"], ["18-24", "25-34", "65+"]),
        (["NO", "SE", "NA"], ["NO", "SE", "NA"]),
        (["yes", "NO", "Don't know"], ["Yes", "No", "Don't know"]),
        (["TRUE", "false"], [True, False]),
    ],
)
def test_cells_are_read_as_a_person_means_them(cells, values):
    assert column(*cells) == values


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["1", "2", "n/a*"], r'"x" has text in row 4 \("n/a\*"\)'),
        (["1", "inf", "3"], '"x" has text in row 3'),
        (["1", "#DIV/0!", "3"], '"x" has text in row 3'),
        (["12", "1.234"], '"x" has "1.234" in row 3, which could mean 1.234 or 1234'),
        (["1,234", "12"], '"x" has "1,234" in row 2, which could mean 1234 or 1.234'),
        (["1.5", "2.5", "3,5"], '"x" is read with a decimal point, which does not fit row 4'),
        (["1,5", "2,5", "3.5"], '"x" is read with a decimal comma, which does not fit row 4'),
        (["size", "1", "2"], "choose it as the header row"),
        (["5%", "6%", "7"], '"x" has percentages, but 7 in row 4'),
        (["$5", "€6"], r'"x" has amounts in \$ and, in row 3, in €'),
    ],
)
def test_doubtful_number_is_refused_by_column_and_row(cells, message):
    with pytest.raises(InputError, match=message):
        column(*cells)


def test_row_in_a_message_counts_titles_and_empty_rows():
    reading = inspect('Title\n\nx,y\n1,"two\nlines"\n\n2,b\n3,c\nfour,d\n')
    assert "row 8 " in reading.detected.problems["x"]
    assert reading.table["x"].tolist() == ["1", "2", "3", "four"]


def test_stray_word_is_found_in_a_long_file():
    rows = ["1.5,a"] * 50_000
    rows[43_210] = "oops,a"
    with pytest.raises(InputError, match="row 43,212"):
        read_table("\n".join(["x,y", *rows]).encode())


def test_overrides_settle_what_is_ambiguous():
    assert column("1.234", "12", decimal=",") == [1234, 12]
    assert column("1,234", "12", decimal=",") == [1.234, 12]
    assert column("1", "2", "x", text_columns=["x"]) == ["1", "2", "x"]
    assert column("01", "02", number_columns=["x"]) == [1, 2]
    coded = column(
        "1", "Refused", "-9.0", "99", missing=["refused", -9], column_missing={"x": [99]}
    )
    np.testing.assert_array_equal(coded, [1, np.nan, np.nan, np.nan])
    assert inspect("a,b\nc,d\n", header_row=0).table.shape == (2, 2)
    assert list(inspect("a,b\nc,d\ne,f\n", header_row=2).table) == ["c", "d"]
    assert list(inspect("a:b\n1:2\n", separator=":").table) == ["a", "b"]
    assert inspect("a\nè\n".encode("cp1252"), encoding="cp1250").table["a"][0] == "č"


def test_total_row_is_pointed_out_and_can_be_kept():
    content = b"region,n\nNorth,2\nSouth,3\nTotal,5\n"
    with pytest.warns(UserWarning, match=r'Row 4 \("Total"\)'):
        assert read_table(content)["n"].tolist() == [2, 3]
    assert read_table(content, keep_total=True)["n"].tolist() == [2, 3, 5]


def test_total_row_on_top_is_left_out_only_if_it_adds_up():
    content = b"region,n\nTotal,5\nNorth,2\nSouth,3\n"
    with pytest.warns(UserWarning, match=r'Row 2 \("Total"\) looks like a total'):
        assert read_table(content)["n"].tolist() == [2, 3]
    kept = read_table(content, keep_total=True)
    assert kept["n"].tolist() == [5, 2, 3]
    assert len(inspect_table(to_csv(kept)).table) == 3
    assert len(inspect_table(content.replace(b"5", b"9")).table) == 3


def test_sum_on_top_is_noticed_beside_a_total_at_the_bottom():
    found = inspect_table(b"g,n\nKenya,9\na,2\nb,3\nc,4\nTotal,9\n").detected
    assert found.total_row == 6
    assert found.questions[1].answers == {"Leave it out": {"skip_rows": [2]}}


TWELVE = "".join(f"v{i},{i + 100},{i}\n" for i in range(1, 13))


@pytest.mark.parametrize(
    ("content", "sizes"),
    [
        ("g,n\n,9\na,2\nb,3\nc,4\n", [2, 3, 4]),
        ("g,n\nKenya,9\na,2\nb,3\nc,4\n", [2, 3, 4]),
        ("List of 2024\n\ng,n\na,2\nb,3\n\nc,4\nAll,9\n", [2, 3, 4]),
        (f"g,code,n\nKenya,100,78\n{TWELVE}", list(range(1, 13))),
        ("g,n\na,2\nb,3\nEast total,5\nc,4\nWest total,4\n", [2, 3, 4]),
        ("g,n\na,2\nb,3\nTotal,5\nc,4\nTotal,4\n", [2, 3, 4]),
        ("r,g,n\nE,a,2\nE,b,3\nE,Total,5\nW,c,4\nW,Total,4\n", [2, 3, 4]),
    ],
)
def test_one_answer_leaves_out_the_rows_of_sums(content, sizes):
    (question,) = inspect_table(content.encode()).detected.questions
    (answer,) = question.answers.values()
    assert read_table(content.encode(), **answer)["n"].tolist() == sizes


@pytest.mark.parametrize("cells", ["1 1 -1 2 -1", "0 1 -2 1", "2 -1 2 1"])
def test_scale_that_adds_up_by_chance_has_no_total(cells):
    assert inspect_table("\n".join(["x", *cells.split()]).encode()).detected.questions == []


@pytest.mark.parametrize("rows", [[9], [0], ["2"], 2])
def test_rows_to_skip_must_be_rows(rows):
    with pytest.raises(InputError, match="row"):
        read_table(b"g,n\na,2\nb,3\n", skip_rows=rows)


def test_one_answer_gives_labels_their_commonest_spelling():
    content = b"g,n\nnorth,1\nNorth,2\nNorth ,3\nSouth,4\nSOUTH,5\n,6\n"
    (question,) = inspect_table(content).detected.questions
    labels = read_table(content, **question.answers["They are the same"])["g"]
    assert labels.fillna("").tolist() == ["North"] * 3 + ["South"] * 2 + [""]


@pytest.mark.parametrize(
    ("content", "rows", "caution"),
    [
        ("g,n\na,2\nb,3\nc,4\n,9\n", 4, "Row 5 equals the sum"),
        ("g,n\na,2\nSubtotal,2\nb,3\n", 3, "may be a total"),
        ("g,n\nNorth,2\nnorth,3\n", 2, 'both "North" and "north"'),
        ("g,n\na,2\nb,-99\n", 2, "-99"),
        ("psu,n\n1.1,2\n1.10,3\n", 2, "both 1.1 and 1.10"),
        ("g,n,n\na,2,3\n", 1, "Two columns"),
        ("g,n,m\na,2,3\nb,2\n", 2, "first in row 3"),
        ("1,2\n3,4\n", 2, "not column names"),
        ("x\n1\n\n2\n", 2, "1 empty row"),
    ],
)
def test_doubt_is_pointed_out_and_no_row_is_lost(content, rows, caution):
    with pytest.warns(UserWarning, match=caution):
        assert len(read_table(content.encode())) == rows


@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("x\n1,5\n2\n", {"x": [1.5, 2]}),
        ("full name\nAnn Lee\nBo Wu\n", {"full name": ["Ann Lee", "Bo Wu"]}),
        ("Title\n\nx\n1\n2\n", {"x": [1, 2]}),
        (",x\n0,5\n1,6\n", {"column 1": [0, 1], "x": [5, 6]}),
        ('"x" "y"\n"1" 5 "a b"\n', {"column 1": [1], "x": [5], "y": ["a b"]}),
        ("g,2020,2021\na,1,2\nb,3,4\n", {"g": ["a", "b"], "2020": [1, 3], "2021": [2, 4]}),
        ("x,y\n1,a;b\n2,c;d\n", {"x": [1, 2], "y": ["a;b", "c;d"]}),
        ('x,y\n1,5" nail\n2,b\n', {"x": [1, 2], "y": ['5" nail', "b"]}),
    ],
)
def test_small_and_odd_layouts(content, expected):
    assert inspect(content).table.to_dict("list") == expected


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"", "empty"),
        (b" \n,,\n", "empty"),
        (b"a,b\n", "no rows"),
        (b"a,b\n1,2\n3,4,5\n6,7\n", "Row 3 has 3 cells"),
        (b'a,b\n1,x\n2,"y\n3,z\n', "Row 3 opens a quotation mark"),
        (b'a,b\n1,x\n"2,y\n3,z\n', "Row 3 opens a quotation mark"),
        (b"%PDF-1.7", "PDF"),
        (b"<html><table>", "HTML"),
        (bytes(range(256)) * 9, "not a table|encoding"),
        (b"PK\x03\x04 broken", "damaged"),
        (b"PAR1\0\0PAR1", "Parquet file cannot be read"),
        (b"$FL2 broken", "SPSS file cannot be read"),
    ],
)
def test_unreadable_file_is_refused_with_its_cause(content, message):
    with pytest.raises(InputError, match=message):
        read_table(content)


def test_files_past_the_limits_are_refused(tmp_path):
    with pytest.raises(InputError, match="5,000,001 rows"):
        read_table(b"x\n" + b"1\n" * (records.MAX_ROWS + 1))
    with pytest.raises(InputError, match="10,001 columns"):
        read_table(b"x," * records.MAX_COLUMNS + b"x\n")
    with (tmp_path / "large.csv").open("wb") as file:
        file.truncate(records.MAX_BYTES + 1)
    with pytest.raises(InputError, match="200 MB"):
        read_table(tmp_path / "large.csv")


def test_mangled_file_is_read_or_refused_but_never_crashes():
    random = np.random.default_rng(4)
    forms = [form.encode() if isinstance(form, str) else form for form in UNTIDY.values()]
    read = 0
    for _ in range(300):
        content = bytearray(forms[random.integers(len(forms))])
        for position in random.integers(len(content), size=random.integers(1, 6)):
            content[position] = random.choice(list(b"\"',;\t\n\r .%-0e\xff\0"))
        try:
            read += len(inspect(bytes(content[: random.integers(1, 2 * len(content))])).table) > 0
        except InputError:
            continue
    assert read > 100
