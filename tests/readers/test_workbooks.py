"""Workbooks as people and programs save them, and what the run says of a table."""

import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlsxwriter

import fastarch
from arches import CASES

FILES = CASES / "files"


@pytest.fixture
def rows_of(tmp_path_factory):
    def sweep(table, model="beam.toml"):
        folder = tmp_path_factory.mktemp("rows")
        fastarch.sweep(fastarch.load(FILES / model), folder, variants=table)
        return pd.read_parquet(folder)

    return sweep


@pytest.fixture
def workbook(tmp_path):
    def save(rows, *merged):
        book = openpyxl.Workbook()
        for row in rows:
            book.active.append(row)
        for cells in merged:
            book.active.merge_cells(cells)
        book.save(tmp_path / "t.xlsx")
        return tmp_path / "t.xlsx"

    return save


def edited_copy(source, target, part, pattern, replacement):
    with zipfile.ZipFile(source) as old, zipfile.ZipFile(target, "w") as new:
        for name in old.namelist():
            text = old.read(name).decode()
            new.writestr(name, re.sub(pattern, replacement, text) if part in name else text)
    return target


def assert_beams(rows, spans, moments, loads=10):
    expected = 8 * np.array(moments) / (np.array(loads) * np.array(spans) ** 2)
    assert rows.collapse_multiplier.tolist() == pytest.approx(expected.tolist(), rel=1e-9)


def test_files_that_once_went_wrong(rows_of):
    assert_beams(rows_of(FILES / "merged-cells.xlsx"), [8, 8, 12, 12], [100, 200, 100, 200])
    assert_beams(rows_of(FILES / "merged-header.xlsx"), [8, 12], [100, 200], [40, 50])
    assert_beams(rows_of(FILES / "empty-fill.xlsx"), [8, 12], [100, 200])


@pytest.mark.parametrize("engine", ["openpyxl", "xlsxwriter"])
@pytest.mark.parametrize("grouped", [False, True])
def test_a_frame_with_two_levels_as_pandas_writes_it(rows_of, tmp_path, engine, grouped):
    index = pd.MultiIndex.from_product([["north", "south"], [8, 12]], names=["route", "span"]).repeat(2)
    frame = pd.DataFrame({"moment": [100, 200] * 4, "vertical": 20}, index)
    if grouped:
        frame.columns = pd.MultiIndex.from_product([["given"], frame.columns])
    frame.to_excel(tmp_path / "t.xlsx", engine=engine)
    rows = rows_of(tmp_path / "t.xlsx")
    assert rows.route.tolist() == ["north"] * 4 + ["south"] * 4
    assert_beams(rows, [8, 8, 12, 12] * 2, [100, 200] * 4, 20)


@pytest.mark.parametrize(
    ("rows", "merged"),
    [
        ([["span", "vertical"], [None, "left", "crown", "right"], [8, 20, 20, 20]], ["A1:A2", "B1:D1"]),
        ([["span", "vertical_left", "vertical_crown", "vertical_right"], [8, 20]], ["B2:D2"]),
        ([["name", "span", "vertical"], [None, "(mm)", "(kN/m)"], ["a", 8000, 20]], ["A1:A2"]),
        ([["span", "vertical"], [], [8, 20], []], ["A1:A2", "B1:B2", "A3:A4", "B3:B4"]),
        ([["span", None, "vertical"], [8, None, 20]], ["A1:B1", "A2:B2"]),
        ([["Span study"], ["Bridge", "span", "vertical"], ["a", 8, 20]], ["A1:C1"]),
        ([["Geometry", None, "vertical"], ["name", "span"], ["a", 8, 20]], []),
        ([["span", "vertical", "Notes"], [None, None, "by", "on"], [8, 20, "me", "Monday"]], ["A1:A2", "B1:B2"]),
    ],
)
def test_merged_headers_lose_no_parameter(rows_of, workbook, rows, merged):
    assert_beams(rows_of(workbook(rows, *merged)), [8], [100], 20)


def test_a_word_under_a_parameter_is_not_a_label(rows_of, workbook):
    table = workbook([["span", "vertical"], [None, "least", "most"], [8, 20, 30]], "A1:A2", "B1:C1")
    with pytest.raises(fastarch.InputError, match="'vertical least' is not a parameter"):
        rows_of(table)


def test_formulas_that_were_never_calculated_are_refused(rows_of, workbook):
    for table in (FILES / "unsaved-formulas.xlsx", workbook([["span", "moment"], [8, '=IF(A2="","",200)']])):
        with pytest.raises(fastarch.InputError, match=r"xlsx: row 2 has a formula that was never calculated"):
            rows_of(table)


def test_formulas_that_were_calculated_are_read(rows_of, tmp_path, caplog):
    with xlsxwriter.Workbook(tmp_path / "told.xlsx") as book:
        sheet = book.add_worksheet()
        sheet.write_column(0, 0, ["span", 8, 12])
        sheet.write(0, 1, "moment")
        sheet.write_formula(1, 1, "=25*A2", None, 200)
        sheet.write_formula(2, 1, '=IF(A3>9,"",300)', None, "300")
    assert_beams(rows_of(tmp_path / "told.xlsx"), [8, 12], [200, 300])
    assert "The values that it saved for 2 formulas are used" in caplog.text
    # As a spreadsheet saves it: with no request to recalculate, and with empty text as a result.
    edited_copy(tmp_path / "told.xlsx", tmp_path / "a.xlsx", "workbook", ' fullCalcOnLoad="1"', "")
    saved = edited_copy(
        tmp_path / "a.xlsx", tmp_path / "b.xlsx", "sheet", r'(<c r="B3")[^>]*(.*?<v>)300', r'\1 t="str"\2'
    )
    assert_beams(rows_of(saved), [8, 12], [200, 100])


def test_an_error_value_or_a_date_is_an_invalid_row(rows_of, workbook):
    rows = rows_of(workbook([["span", "moment"], ["#DIV/0!", 100], [pd.Timestamp("2020-05-01"), 100], [8, 100]]))
    assert rows.collapse_status.tolist() == ["invalid", "invalid", "ok"]


@pytest.mark.parametrize(
    ("part", "pattern", "replacement"),
    [
        ("styles", "<font>", '<font><family val="34"/><color rgb="red"/>'),
        ("styles", "<xf ", '<xf xfid="0" builtInId="1" '),
        ("styles", "<cellXfs.*</cellXfs>", ""),
        ("sheet1", "<sheetView ", '<sheetView synchVertical="1" '),
        ("sheet1", r' r="\w+"', ""),
        ("xl/w", "schemas.openxmlformats.org/spreadsheetml/2006", "purl.oclc.org/ooxml/spreadsheetml"),
    ],
)
def test_what_other_programs_write(rows_of, workbook, tmp_path, part, pattern, replacement):
    table = edited_copy(workbook([["span", "moment"], [8, 200]]), tmp_path / "other.xlsx", part, pattern, replacement)
    assert_beams(rows_of(table), [8], [200])


def test_a_damaged_workbook_is_one_error_or_the_right_rows(rows_of, tmp_path):
    whole, refused = (FILES / "merged-cells.xlsx").read_bytes(), 0
    for place in range(8, len(whole), 97):
        for content in (whole[:place], whole[:place] + bytes([whole[place] ^ 0x55]) + whole[place + 1 :]):
            (tmp_path / "t.xlsx").write_bytes(content)
            try:
                assert rows_of(tmp_path / "t.xlsx").span.tolist() == [8, 8, 12, 12]
            except fastarch.InputError as error:
                assert "t.xlsx: it " in str(error)
                refused += 1
    assert refused > len(whole) / 97


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Span （m）,Moment (kNm),Vertical [kN/m]", "8,200,20"),
        ("span_mm,moment (N·mm),vertical in N/mm", "8000,2e8,20"),
        ("Span (ft),moment (kip-ft),vertical (lbf/ft)", "26.24671916010,147.5124298555,1370.435317136"),
    ],
)
def test_units_in_a_header(rows_of, tmp_path, header, row):
    (tmp_path / "t.csv").write_text(f"{header}\n{row}\n", "utf-8")
    assert_beams(rows_of(tmp_path / "t.csv"), [8], [200], 20)


def test_stresses_and_angles_in_a_header(rows_of):
    table = pd.DataFrame(
        {"Compressive strength (MPa)": [7], "friction_angle (rad)": [np.pi / 5], "friction (-)": [0.5]}
    )
    rows = rows_of(table, "stock.toml")
    assert rows[["compressive_strength", "friction_angle", "friction"]].values.tolist() == [
        pytest.approx([7e3, 36, 0.5])
    ]


def test_the_run_says_what_each_column_became(rows_of, caplog):
    rows = rows_of(FILES / "stock-units.csv", "stock.toml")
    assert rows[["Bridge", "span", "rise", "spans"]].values.tolist() == [["A", 6, 1.5, 1], ["B", 6, 1.5, 3]]
    assert "Parameters: span, rise, spans. Labels, which change no result: 'Bridge', 'Ring (m)'" in caplog.text
    rows_of(FILES / "stock-labels.csv", "stock.toml")
    assert (
        "Parameters: span, rise. Labels, which change no result: 'Bridge', 'Ring' (did you mean rings?)" in caplog.text
    )
    rows_of(pd.DataFrame({"span (mm)": [8000], "Momment (kNm)": [1]}))
    assert "span (from mm to m). Labels, which change no result: 'Momment (kNm)' (did you mean moment?)" in caplog.text


def test_cells_that_are_filled_are_counted_and_their_rows_marked(tmp_path, caplog):
    fastarch.sweep(fastarch.load(FILES / "stock.toml"), tmp_path, variants=FILES / "stock.csv")
    assert pd.read_parquet(tmp_path).filled_from_model.fillna("").tolist() == ["", "", "rise, depth"]
    assert "filled from the model: 2 (1 of rise, 1 of depth), in 1 of 3 rows" in caplog.text
    assert fastarch.status(tmp_path).notices["The table leaves rise empty, and the model's is used."] == 1


def test_a_label_stays_one_though_a_newer_parameter_has_its_name(rows_of, tmp_path):
    (tmp_path / "stock.csv").write_text("span,Road,Road class,Rings,mortar_loss (mm)\n6,A40,B,3,20\n")
    rows = rows_of(tmp_path / "stock.csv", "stock.toml")
    assert rows[["Road", "Road class", "mortar_loss"]].values.tolist() == [["A40", "B", 0.02]]
    assert "collapse_multiplier_no_ring_friction" not in rows
