import datetime
import decimal
import io
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as parquet
import pyreadstat
import pytest
import xlwt
from pandas.testing import assert_frame_equal

from estimators import InputError
from samplescope import read_table
from samplescope.tables import inspect_table, records

TABLE = pd.DataFrame(
    {
        "id": ["0451", "451", "7"],
        "region": ["NA", "N", "S"],
        "y": [1.234, np.nan, 3.5],
        "w": [1, 2, 4],
    }
)


def write_xls(path):
    book = xlwt.Workbook()
    sheet = book.add_sheet("Data")
    for i, row in enumerate([list(TABLE), *TABLE.to_numpy().tolist()]):
        for j, value in enumerate(row):
            if pd.notna(value):
                sheet.write(i, j, value)
    book.save(path)


WRITERS = {
    "xlsx": lambda path: TABLE.to_excel(path, index=False, startrow=3, startcol=2),
    "xls": write_xls,
    "ods": lambda path: TABLE.to_excel(path, index=False),
    "parquet": lambda path: TABLE.set_axis([5, 3, 9]).to_parquet(path),
    "sav": lambda path: pyreadstat.write_sav(TABLE, path),
    "zsav": lambda path: pyreadstat.write_sav(TABLE, path, compress=True),
    "por": lambda path: pyreadstat.write_por(TABLE, path),
    "dta": lambda path: pyreadstat.write_dta(TABLE, path),
    "old.dta": lambda path: TABLE.to_stata(path, write_index=False, version=114),
    "xpt": lambda path: pyreadstat.write_xport(TABLE, path),
}


def workbook(sheets, merge=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    if merge:
        sheet.merge_cells(merge)
    output = io.BytesIO()
    book.save(output)
    return output.getvalue()


@pytest.mark.parametrize("extension", WRITERS)
def test_format_is_known_by_its_content(extension, tmp_path):
    path = tmp_path / f"survey.{extension}"
    WRITERS[extension](path)
    assert_frame_equal(read_table(path.read_bytes()).rename(columns=str.lower), TABLE)


@pytest.mark.parametrize("extension", WRITERS)
def test_file_cut_short_is_refused(extension, tmp_path):
    path = tmp_path / f"survey.{extension}"
    WRITERS[extension](path)
    with pytest.raises(InputError):
        read_table(path.read_bytes()[:600])


def test_spss_missing_codes_are_missing_and_value_labels_are_on_offer(tmp_path):
    path = tmp_path / "survey.sav"
    pyreadstat.write_sav(
        pd.DataFrame({"q": [1.0, 2, 3, 9]}),
        path,
        missing_ranges={"q": [9]},
        variable_value_labels={"q": {1: "low", 2: "middle", 9: "refused"}},
    )
    answers = read_table(path)["q"]
    assert (answers.mean(), len(answers)) == (2, 4)
    assert read_table(path, text_columns=["q"])["q"].dropna().tolist() == ["low", "middle", "3"]


@pytest.mark.parametrize("write", [pyreadstat.write_sav, pyreadstat.write_dta])
def test_dates_of_a_statistics_package_become_text(write, tmp_path):
    write(pd.DataFrame({"day": [datetime.date(2024, 1, 31), None], "y": [1, 2]}), tmp_path / "file")
    assert read_table(tmp_path / "file")["day"].dropna().tolist() == ["2024-01-31"]


def test_untidy_sheet_is_found_behind_a_cover_page():
    rows = [
        ["Survey"],
        [],
        ["region", "income", "day", 2024],
        ["North", 1.234, datetime.datetime(2024, 1, 31), True],
        [None, " 2,5 ", datetime.date(2024, 2, 1), False],
        ["South", "n/a", None, True],
        ["Total", 3.734],
    ]
    content = workbook({"Cover": [["Read me"], ["first"]], "Data": rows}, merge="A4:A5")
    reading = inspect_table(content)
    expected = {
        "region": ["North", "North", "South"],
        "income": [1.234, 2.5, np.nan],
        "day": ["2024-01-31", "2024-02-01", None],
        "2024": [True, False, True],
    }
    assert_frame_equal(reading.table, pd.DataFrame(expected))
    found = reading.detected
    assert (found.sheet, found.header_row, found.total_row) == ("Data", 3, 7)
    assert read_table(content, sheet="Cover").to_dict("list") == {"Read me": ["first"]}
    with pytest.raises(InputError, match='"Cover", "Data"'):
        read_table(content, sheet="Other")


def test_word_in_a_sheet_is_named_by_its_spreadsheet_row():
    with pytest.raises(InputError, match='"y" has text in row 5'):
        read_table(workbook({"Data": [[], ["x", "y"], [1, 1], [2, 2], [3, "about 3"]]}))


def test_error_cell_is_missing_and_pointed_out():
    with pytest.warns(UserWarning, match="#DIV/0! in 1 cell"):
        table = read_table(workbook({"Data": [["x", "y"], [1, "#DIV/0!"], [2, 5]]}))
    assert table["y"].isna().tolist() == [True, False]


def test_parquet_types_become_numbers_or_text():
    columns = {
        "price": pa.array([decimal.Decimal("1.10"), None]),
        "code": pa.array(["1", "2"]).dictionary_encode(),
        "long": pa.array([2**60 + 1, None]),
        "when": pa.array([datetime.datetime(2024, 1, 31), datetime.datetime(2024, 1, 31, 8)]),
        "list": pa.array([[1], [2]]),
    }
    output = io.BytesIO()
    parquet.write_table(pa.table(columns), output)
    with pytest.warns(UserWarning, match='"list"'):
        table = read_table(output.getvalue())
    expected = {
        "price": [1.1, np.nan],
        "code": ["1", "2"],
        "long": [str(2**60 + 1), None],
        "when": ["2024-01-31", "2024-01-31 08:00:00"],
    }
    assert_frame_equal(table, pd.DataFrame(expected))


def test_workbook_is_refused_before_it_is_unpacked(monkeypatch):
    monkeypatch.setattr(records, "MAX_UNPACKED_BYTES", 2**20)
    output = io.BytesIO(workbook({"Data": [["x"], [1]]}))
    with zipfile.ZipFile(output, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings2.xml", b" " * 2**21)
    with pytest.raises(InputError, match="unpacks to 2 MB"):
        read_table(output.getvalue())


def test_stray_cell_in_the_far_corner_is_refused():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["ZZ100000"] = "x", 1
    output = io.BytesIO()
    book.save(output)
    with pytest.raises(InputError, match="column ZZ and row 100,000"):
        read_table(output.getvalue())


def test_long_parquet_file_is_refused_from_its_metadata():
    output = io.BytesIO()
    parquet.write_table(pa.table({"x": pa.nulls(records.MAX_ROWS + 1, pa.int8())}), output)
    with pytest.raises(InputError, match="5,000,001 rows"):
        read_table(output.getvalue())
