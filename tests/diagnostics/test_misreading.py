"""A small table through Orange's own reader, in the forms in which people save it."""

import re
import warnings

import numpy as np
import openpyxl
import pytest
from Orange.data import Domain, Table

from benchmarks.datasets import TABLES
from orangecontrib.frl import BayesianFRLLearner, ChecklistLearner, RiskListLearner
from tests.tables import make_table, quick, summary

HEADER = ["age", "bmi", "city", "visit", "income", "sick"]


def clean_rows():
    random, rows = np.random.default_rng(0), [HEADER]
    for _ in range(120):
        age, bmi = int(random.integers(20, 80)), round(random.normal(27, 4), 1)
        city, income = (
            str(random.choice(["Köln", "Zürich", "Paris"])),
            int(random.integers(800, 9000)),
        )
        visit = np.datetime64("2020-01-01") + random.integers(900)
        sick = bmi > 32 or visit > np.datetime64("2022-03-01") or (city == "Köln" and income > 5000)
        rows.append([age, bmi, city, str(visit), income, "yes" if sick else "no"])
    return rows


def text_of(rows=None, separator=",", **changes):
    header, *body = rows or clean_rows()
    for name, change in changes.items():
        at = header.index(name)
        body = [[*row[:at], change(row[at], n), *row[at + 1 :]] for n, row in enumerate(body)]
    return "".join(separator.join(map(str, row)) + "\n" for row in [header, *body])


def fit(path):
    """Load a file, choose its last categorical column as the class, and learn."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        data = Table(str(path))
        categorical = [var for var in data.domain.attributes if var.is_discrete][-1:]
        others = [var for var in data.domain.attributes if var not in categorical]
        return quick(rule_cost="auto")(
            data.transform(Domain(others, categorical, data.domain.metas))
        )


def fit_text(folder, text):
    path = folder / "table.csv"
    path.write_bytes(text if isinstance(text, bytes) else text.encode())
    return fit(path)


@pytest.mark.parametrize(
    "text",
    [
        text_of().encode("utf-8-sig"),
        text_of().replace("\n", "\r\n"),
        text_of(separator=";"),
        text_of(separator="\t"),
        text_of(separator=", "),
        text_of().replace("\n", "\n\n", 3) + ",,,,,\n\n",
        text_of().replace("\n", ",\n"),
        text_of([[*row[4::-1], row[5]] for row in clean_rows()]),
    ],
    ids=["bom", "crlf", "semicolons", "tabs", "spaces", "empty rows", "empty column", "order"],
)
def test_harmless_forms_give_the_clean_list(tmp_path, text):
    model = fit_text(tmp_path, text)
    assert summary(model) == summary(fit_text(tmp_path, text_of()))
    assert model.notices == fit_text(tmp_path, text_of()).notices


@pytest.mark.parametrize("encoding", ["cp1252", "utf-16", "mac_roman"])
def test_other_encodings_give_the_clean_counts(tmp_path, encoding):
    counts = [
        [row[1:] for row in summary(fit_text(tmp_path, text_of().encode(code)))]
        for code in (encoding, "utf-8")
    ]
    assert counts[0] == counts[1]


def test_excel_gives_the_clean_list(tmp_path):
    book = openpyxl.Workbook()
    for row in clean_rows():
        book.active.append(row)
    book.save(tmp_path / "table.xlsx")
    assert summary(fit(tmp_path / "table.xlsx")) == summary(fit_text(tmp_path, text_of()))


def respelled(pattern):
    return lambda cell, _: np.datetime64(cell).item().strftime(pattern)


def with_row(at, line):
    lines = text_of().splitlines()
    return "\n".join([*lines[:at], line, *lines[at:]])


DAMAGE = {
    "decimal comma": (
        text_of(separator=";", bmi=lambda cell, _: str(cell).replace(".", ",")),
        r"'bmi'.*not being used.*'\d+,\d' is not a number.*Formula",
    ),
    "thousands": (
        text_of(income=lambda cell, _: f'"{cell:,}"'),
        r"'income'.*'1,\d+'.*Formula",
    ),
    "n/a": (
        text_of(bmi=lambda cell, n: cell if n % 3 else "n/a"),
        "'bmi'.*not being used.*'n/a'.*Edit Domain",
    ),
    "n/a among few numbers": (
        text_of(age=lambda cell, n: cell // 20 if n else "n/a"),
        "'age'.*as categories.*'n/a'.*Edit Domain",
    ),
    "class case": (
        text_of(sick=lambda cell, n: cell if n % 9 else cell.upper()),
        "'sick', 'NO', 'no'.*Edit Domain",
    ),
    "value spaces": (
        text_of(city=lambda cell, n: cell if n % 9 else cell.replace("Pa", "Pa ")),
        "'Pa ris', 'Paris'.*Edit Domain",
    ),
    "day first": (text_of(visit=respelled("%d/%m/%Y")), "'visit' holds dates.*Edit Domain"),
    "dots": (text_of(visit=respelled("%d.%m.%y")), "'visit' holds dates.*Edit Domain"),
    "month names": (text_of(visit=respelled("%d %b %Y")), "'visit' holds dates.*Edit Domain"),
    "few dates": (text_of(visit=respelled("01/06/%Y")), "'visit' holds dates.*categories"),
    "title": ("Clinic report,,,,,\n" + text_of(), "title row.*Delete all above"),
    "bare title": ("Clinic report\n" + text_of(), "title row.*Delete all above"),
    "notes above a short file": ("Exported today\n" + text_of(clean_rows()[:40]), "title row"),
    "units": (with_row(1, "years,kg/m2,,,EUR,"), "^Row 1 under.*'years'.*Delete it"),
    "descriptions": (with_row(1, "Age,Mass,Town,Day,Pay,Ill?"), "^Row 1 under.*Delete it"),
    "header again": (with_row(61, ",".join(HEADER)), "^Row 61 under.*Delete it"),
    "totals": (with_row(121, "5000,3000,,,9000,"), "no class.*row 121"),
    "serial dates": (
        text_of(
            visit=lambda cell, _: (np.datetime64(cell) - np.datetime64("1899-12-30")).astype(int)
        ),
        "'visit' holds dates typed as numbers",
    ),
    "wrong encoding": (text_of().encode().decode("cp1252"), "'KÃ¶ln'.*CSV File Import"),
    "row numbers": (
        text_of(
            sorted(clean_rows(), key=lambda row: (row[5] != "sick" and row[5]) or ""),
            age=lambda _, n: n,
        ),
        "'age'.*row number.*Select Columns",
    ),
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_is_named_with_its_remedy(tmp_path, name):
    text, expected = DAMAGE[name]
    try:
        messages = fit_text(tmp_path, text).notices
    except ValueError as error:
        messages = str(error).splitlines()
    assert any(re.search(expected, message) for message in messages), messages


@pytest.mark.parametrize("name", ["units", "descriptions", "title", "class case", "n/a"])
def test_one_cause_gives_one_notice_and_it_comes_first(tmp_path, name):
    text, expected = DAMAGE[name]
    first, *others = fit_text(tmp_path, text).notices
    assert re.search(expected, first)
    assert all(one.startswith("A rule is tied to the calendar") for one in others)


def test_a_sign_of_misreading_is_a_warning_too():
    data = make_table({"x": ["Yes", "yes", "no", "no"]}, [1, 1, 0, 0])
    with pytest.warns(UserWarning, match="'Yes', 'yes'"):
        quick(rule_cost="auto")(data)


def test_the_kidney_file_as_found(public):
    model = fit(public.folder() / "kidney-as-found.csv")
    assert "'id', which looks like a row number" in str(model)


@pytest.mark.parametrize("name", TABLES)
def test_sound_data_raises_no_alarm(public, name):
    data = public.load(name)
    for learner in (
        quick(rule_cost="auto"),
        quick(BayesianFRLLearner),
        quick(RiskListLearner),
        quick(ChecklistLearner),
    ):
        learner.target = TABLES[name]
        assert learner(data).notices == ()
