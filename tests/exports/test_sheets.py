import csv
import os
from datetime import date, datetime, time, timedelta, timezone

import numpy as np
import openpyxl
import pytest
from Orange.data import ContinuousVariable, DiscreteVariable, StringVariable, TimeVariable

from orangecontrib.frl._exports.row_files import SheetColumn, save_csv, save_workbook
from tests.tables import AWKWARD

TEXTS = [*AWKWARD, "007", "+44 20", " @a", "-x", "{=1}", "#N/A", "<r>a&b</r>", "http://a.b", "a,b"]
WRITERS = {"rows.csv": save_csv, "rows.xlsx": save_workbook}


def ignore(done):
    pass


def texts(name, cells):
    return SheetColumn(StringVariable(name), np.array(cells, object))


def read_workbook(path):
    (page,) = openpyxl.load_workbook(path)
    assert not any(cell.data_type in "fe" or cell.hyperlink for row in page for cell in row)
    return list(page.values)


def read_csv(path):
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.reader(file))


def test_text_stays_text_in_a_workbook(tmp_path):
    save_workbook(tmp_path / "a.xlsx", [texts("=name", TEXTS)], ignore)
    assert read_workbook(tmp_path / "a.xlsx") == [(text,) for text in ["=name", *TEXTS]]


def test_text_starts_no_formula_in_csv_and_leading_zeros_are_named(tmp_path):
    (notice,) = save_csv(tmp_path / "a.csv", [texts("=name", TEXTS)], ignore)
    assert "'=name'" in notice
    cells = [cell for (cell,) in read_csv(tmp_path / "a.csv")]
    assert [cell.removeprefix("'") for cell in cells] == ["=name", *TEXTS]
    assert not any(cell.lstrip()[0] in "=+-@" for cell in cells)


def test_numbers_dates_and_gaps_keep_their_types(tmp_path):
    zoned = TimeVariable("seen", have_date=1, have_time=1)
    zoned.timezone = timezone(timedelta(hours=2))
    columns = {
        ContinuousVariable("x"): [-0.25, np.nan, np.inf],
        DiscreteVariable("level", ("-1", "2.5")): [0, 1, np.nan],
        DiscreteVariable("zip", ("01234", "98765")): [0, 1, np.nan],
        TimeVariable("born", have_date=1): [86400, -86400 * 36524, np.nan],
        TimeVariable("at", have_time=1): [3661, 60, np.nan],
        zoned: [0, np.nan, 30],
    }
    sheet = [SheetColumn(var, np.array(cells)) for var, cells in columns.items()]
    for name, save in WRITERS.items():
        save(tmp_path / name, sheet, ignore)
    assert read_workbook(tmp_path / "rows.xlsx")[1:] == [
        (-0.25, -1, "01234", datetime(1970, 1, 2), time(1, 1, 1), datetime(1970, 1, 1, 2)),
        (None, 2.5, "98765", str(date(1870, 1, 1)), time(0, 1), None),
        ("inf", None, None, None, None, datetime(1970, 1, 1, 2, 0, 30)),
    ]
    assert read_csv(tmp_path / "rows.csv")[1:3] == [
        ["-0.25", "-1", "01234", "1970-01-02", "01:01:01", "1970-01-01 02:00:00"],
        ["", "2.5", "98765", "1870-01-01", "00:01:00", ""],
    ]


@pytest.mark.parametrize(
    ("sheet", "cause"),
    [
        ([SheetColumn(ContinuousVariable("x"), np.zeros(2**20))], "1,048,575 rows"),
        ([texts("x", ["a"])] * 20_000, "16,384 columns"),
        ([texts("x", ["a" * 40_000])], "32,767 letters"),
    ],
)
def test_what_no_sheet_can_hold_is_refused_and_the_old_file_stays(tmp_path, sheet, cause):
    path = tmp_path / "rows.xlsx"
    path.write_text("old")
    with pytest.raises(ValueError, match=cause):
        save_workbook(path, sheet, ignore)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


@pytest.mark.parametrize("name", WRITERS)
def test_a_cancelled_or_failed_write_leaves_the_old_file(tmp_path, monkeypatch, name):
    def cancel(done):
        if done:
            raise InterruptedError

    def disk_full(_):
        raise OSError(28, "No space left on device")

    path, sheet = tmp_path / name, [texts("x", ["a"] * 2500)]
    path.write_text("old")
    with pytest.raises(InterruptedError):
        WRITERS[name](path, sheet, cancel)
    monkeypatch.setattr(os, "fsync", disk_full)
    with pytest.raises(OSError, match="No space"):
        WRITERS[name](path, sheet, ignore)
    monkeypatch.setattr(os, "access", lambda *_: False)  # for root, no file is read-only
    with pytest.raises(OSError, match="read-only"):
        WRITERS[name](path, sheet, ignore)
    assert (path.read_text(), list(tmp_path.iterdir())) == ("old", [path])


def test_long_ids_show_whole_and_late_dates_fit(tmp_path):
    ids = SheetColumn(ContinuousVariable("id"), 123456789012.0 + np.arange(601))
    days = SheetColumn(TimeVariable("d", have_date=1), np.append(np.full(600, np.nan), 1.7e9))
    sheet = [ids, days, texts("range", ["1-5"] * 601)]
    save_workbook(tmp_path / "rows.xlsx", sheet, ignore)
    (page,) = openpyxl.load_workbook(tmp_path / "rows.xlsx")
    assert (page["A2"].value, page["A2"].number_format) == (123456789012, "0")
    assert page.column_dimensions["B"].width >= len("2023-11-14")
    (notice,) = save_csv(tmp_path / "rows.csv", sheet, ignore)
    assert "'id', 'range'" in notice
