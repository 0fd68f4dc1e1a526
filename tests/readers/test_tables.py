"""Tables of variants as people save them."""

import numpy as np
import openpyxl
import pandas as pd
import pytest

import fastarch

CLEAN = "label,rise,steel_area,concrete_strength,supports\n"
CLEAN += "Ponte più,25.5,0.02,2000,fixed\n=B,,0.035,2500,two-hinged\nC,31,0.05,,\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.fixture
def rows_of(bridge, tmp_path_factory):
    def sweep(table, encoding="utf-8"):
        folder = tmp_path_factory.mktemp("table")
        if isinstance(table, str):
            (folder / "t.csv").write_bytes(table.encode(encoding))
            table = folder / "t.csv"
        fastarch.sweep(bridge, folder / "out", variants=table)
        return pd.read_parquet(folder / "out")

    return sweep


def test_an_empty_cell_keeps_the_models_value_and_a_label_is_carried(rows_of, bridge):
    rows = rows_of(CLEAN)
    assert rows.label.tolist() == ["Ponte più", "=B", "C"]
    filled = {
        "rise": [25.5, 29, 31],
        "concrete_strength": [2000, 2500, 2000],
        "supports": ["fixed", "two-hinged", "fixed"],
    }
    assert rows[list(filled)].to_dict("list") == filled
    expected = fastarch.solve_many(bridge, steel_area=[0.02, 0.035, 0.05], **filled)
    assert rows.collapse_multiplier.equals(expected.collapse_multiplier)


def test_an_empty_cell_keeps_a_whole_law(rows_of, bridge):
    rows = rows_of("name,depth\nkept,\nuniform,3\n")
    assert rows.collapse_multiplier[0] == fastarch.solve_many(bridge).collapse_multiplier[0]
    assert np.isnan(rows.depth[0])


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (CLEAN, "utf-8-sig"),
        (CLEAN.replace(",", "\t").replace("\n", "\r\n"), "utf-16"),
        (EUROPEAN, "cp1252"),
        (EUROPEAN.replace("2500", "2.500").replace("2000", "2\u00a0000,0"), "utf-8"),
        (CLEAN.replace("2500", '"2,500"'), "utf-8"),
        ("sep=;\n" + EUROPEAN, "utf-8"),
        ("# rise and span, 3 runs\n#\n# " + CLEAN.replace("\nC", "\n# a remark\nC"), "utf-8"),
        ("Rise\nstudy of rise, span and steel\n\n" + CLEAN, "utf-8"),
        (CLEAN.replace("\n", "\n,,,,\n\n"), "utf-8"),
        (CLEAN.replace("\n", ",,\r"), "utf-8"),
        (
            CLEAN.replace("rise", "RISE")
            .replace("steel_area", "Steel Area")
            .replace("two-h", "Two H")
            .replace(",", " , "),
            "utf-8",
        ),
    ],
)
def test_untidy_files_give_the_clean_result(rows_of, text, encoding):
    assert rows_of(text, encoding).equals(rows_of(CLEAN))


def test_workbooks_parquet_and_frames(rows_of, tmp_path):
    (tmp_path / "t.csv").write_text(CLEAN.replace("=B", "B"))
    frame, clean = pd.read_csv(tmp_path / "t.csv"), rows_of(tmp_path / "t.csv")
    frame.to_excel(tmp_path / "t.xlsx", index=False, startrow=2, startcol=1)
    frame.to_parquet(tmp_path / "t.parquet")
    for table in (frame, frame.set_index("label"), tmp_path / "t.xlsx", tmp_path / "t.parquet"):
        assert rows_of(table).equals(clean)


def test_a_formula_that_was_never_calculated_is_not_an_empty_cell(rows_of, tmp_path):
    book = openpyxl.Workbook()
    for row in (["rise", "span"], ["=20+5", 140]):
        book.active.append(row)
    book.save(tmp_path / "t.xlsx")
    with pytest.raises(fastarch.InputError, match="row 2 has a formula"):
        rows_of(tmp_path / "t.xlsx")


def test_one_column_of_decimal_commas(rows_of):
    assert rows_of("rise\n25,5\n30\n").rise.tolist() == [25.5, 30]


@pytest.mark.parametrize(
    "text",
    [
        "rise span\n25,5 140,5\n30 141\n",
        "# by rise\n# rise,span\n25.5 140.5\n30 141\n",
        "% rise  span\n25.5 140.5\n30 141",
    ],
)
def test_columns_between_spaces(rows_of, text):
    assert rows_of(text)[["rise", "span"]].values.tolist() == [[25.5, 140.5], [30, 141]]


def test_a_bad_cell_is_an_invalid_row(rows_of):
    rows = rows_of("rise,supports,segments\ntall,fixed,80\n29,glued,80\n29,fixed,8.5\nnan,fixed,80\n29,fixed,80\n")
    assert rows.collapse_status.tolist() == ["invalid"] * 4 + ["ok"]
    assert [message.split(":")[0] for message in rows.collapse_message[:4]] == ["rise", "supports", "segments", "rise"]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("span,rize\n140,20\n", "did you mean 'rise'"),
        ("rsie\n20\n", "did you mean 'rise'"),
        ("span,crown depth\n140,2\n", "did you mean 'depth_crown'"),
        ("span,rise (kN)\n140,2\n", "'kN' is no unit that is known for it; give one such as m"),
        ("span,rise (chains)\n140,2\n", "'chains' is no unit"),
        ("span,segments (m)\n140,20\n", "it has none"),
        ("rise (m),rise (mm)\n20,20000\n", "twice"),
        ("span,friction\n140,2\n", "no parameter of this model"),
        ("rise,Rise\n20,30\n", "twice"),
        ("rise;steel_strength\n20;40.000\n", "line 2 could be decimals or thousands"),
        ("rise;span\n20,5;140.5\n", "use one throughout"),
        ("rise,span\n20,5,140\n", "line 2 has 3 cells"),
        ("rise span offset\n20 140 1\n20 1\n", "line 3 has 2 cells"),
        ("# rise span\n1 20 140\n7 21 141\n", "line 2 has 3 cells"),
        ('rise,note\n20,"open\n30,x\n', "never closed"),
        ("rise,span\n[m],m\n20,140\n", "line 2 looks like a row of units"),
        ("name,rise\na,20\nb,30\nTotal,50\n", "line 4 looks like a row of totals"),
        ("rise\n", "no rows"),
        ("", "empty"),
        ("1,2\n3,4\n", "no column is headed with a parameter"),
    ],
)
def test_doubt_is_an_error(rows_of, text, message):
    with pytest.raises(fastarch.InputError, match=f"t.csv: .*{message}"):
        rows_of(text)


def test_another_table_is_refused(bridge, tmp_path):
    fastarch.sweep(bridge, tmp_path, variants=pd.DataFrame({"rise": [20, 30]}))
    with pytest.raises(fastarch.InputError, match=r"design\.content"):
        fastarch.sweep(bridge, tmp_path, variants=pd.DataFrame({"rise": [20, 31]}))
