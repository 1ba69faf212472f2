"""One clean table, saved in every ordinary way, gives the same numbers or a reason why not."""

import datetime
import os
import re

import numpy as np
import openpyxl
import pytest

from ropesim import InputError, RopesimWarning, limits
from ropesim.tables import sources
from ropesim.tables.reader import TIME, Column, open_table
from ropesim.tables.text import read_text

pytestmark = pytest.mark.filterwarnings("error")
COLUMNS = [TIME, Column("force", "N", ("load",))]
CLEAN = "time,force\n0,1500\n0.5,-2250.5\n1.25,12000\n"
VALUES = [[0, 0.5, 1.25], [1500, -2250.5, 12000]]
FORMS = {
    "clean": CLEAN,
    "windows lines": CLEAN.replace("\n", "\r\n"),
    "mac lines": CLEAN.replace("\n", "\r"),
    "no last newline": CLEAN.strip(),
    "tabs": CLEAN.replace(",", "\t"),
    "bars": CLEAN.replace(",", " | "),
    "spaces": "# time [s]  force [kN]\n  0    1.5\n  0.5 -2.2505\n 1.25  12\n",
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "quoted commas": 'time,force\n0,1500\n"0,5","-2250,5"\n"1,25",12000\n',
    "german thousands": "Zeit;Force\n0;1.500\n0,5;-2.250,5\n1,25;12.000\n",
    "english thousands": 'time,force\n0,"1,500"\n0.5,"-2,250.5"\n1.25,"12,000"\n',
    "swiss thousands": "time;force\n0;1'500\n0.5;-2'250.5\n1.25;12\u2019000\n",
    "french thousands": "time;force\n0;1\u202f500\n0,5;\u22122 250,500\n1,25;12\u00a0000\n",
    "accounting": "time;force\n0;1.5E+03\n.5;(2250.5)\n1.25;+12000\n",
    "separator line": "sep=;\n" + CLEAN.replace(",", ";"),
    "titles": "Line 4, test of 2025\nRate,100\nTime,14:05\n\n" + CLEAN,
    "blank rows": ",\n" + CLEAN.replace("\n", "\n,\n\n"),
    "comments": CLEAN.replace("0.5,", "# gauge reset, 3, 4\n0.5,"),
    "repeated header": CLEAN.replace("0.5,", "time,force\n0.5,"),
    "extra columns": ',note,LOAD,n,Time,\n,"a,\nb",1500,1,0,\n,,-2250.5,2,0.5,\n,c,12000,3,1.25,\n',
    "units in brackets": "TIME [MS],Force (KN)\n0,1.5\n500,-2.2505\n1250,12\n",
    "units as suffixes": "time_ms,Force in daN\n0,150\n500,-225.05\n1250,1200\n",
    "units in a row": "time;force\nms;kN\n0;1,5\n500;-2,2505\n1250;12\n",
    "units in cells": "time,force\n0 s,1.5 kN\n500 ms,-2250.5 N\n1.25s,12kN\n",
    "clock": "Uhr;force\n14:05:59,5;1500\n14:06:00;-2250,5\n14:06:00,75;12000\n",
    "minutes": "time,force\n05:59.5,1500\n06:00.0,-2250.5\n06:00.75,12000\n",
    "midnight": "time,force\n23:59:59.5,1500\n00:00:00,-2250.5\n00:00:00.75,12000\n",
    "noon": "time,force\n11:59:59.5 AM,1500\n12:00:00 PM,-2250.5\n12:00:00.75 PM,12000\n",
    "summer time": "time,force\n2025-03-30T01:59:59.5+01:00,1500\n"
    "2025-03-30T03:00:00+02:00,-2250.5\n2025-03-30T01:00:00.75Z,12000\n",
    "date beside time": "date,time,force\n01/02/2025,23:59:59.5,1500\n"
    "02/02/2025,00:00:00,-2250.5\n02/02/2025,00:00:00.75,12000\n",
    "unix time": "time,force\n1735689600,1500\n1735689600.5,-2250.5\n1735689601.25,12000\n",
}
REFUSALS = {
    "": "no table",
    "time,force\n": "no table",
    "0,0\n1,10\n": "one number or two",
    "time,size\n0,1\n": "no column 'force'.*'time', 'size'",
    "time,force,Force\n0,1,2\n": "columns 2 and 3 are both",
    "time,force [kg]\n0,1\n": "wrong dimension",
    "time,force\n0,1\n1,\n2,3\n": "line 3, force: is blank",
    "time,force\n0,1\n1,nan\n": "line 3, force: is blank or not a number",
    "time,force\n0,1\n1,1e999\n": "line 3, force: is beyond",
    "time,force\n0,1\n#REF!,2\n2,3\n": "line 3, time: '#REF!' is not a number",
    "time,force\n0,1\nerror,error\n2,3\n3,4\n4,5\n": "line 3, time: 'error'",
    "time,force\n0,1\n2,1\n1,1\n": "line 4: the time runs backwards",
    "time,force\n14:00:01,1\n14:00:00,1\n": "line 3: the time runs backwards",
    "time,force\n0,1,5\n1,2,5\n": "line 2: more values than headings",
    'time,force\n0,"1,500"\n1,"2,250"\n': "'1,500' could be 1500 or 1.5",
    "time;force\n0;1.500\n1;2.250\n": "'1.500' could be 1500 or 1.5",
    "time,force\n01/02/2025 10:00,1\n05/02/2025 10:00,1\n": "day or the month first",
    "time,force\n45322.5,1\n45322.6,1\n": r"spreadsheet's date.*time \[d\]",
}


def read(path, content=None, encoding="utf-8"):
    if content is not None:
        path.write_bytes(content.encode(encoding))
    return open_table(path, COLUMNS).read("time", "force")


@pytest.mark.parametrize("form", FORMS)
def test_ordinary_forms(tmp_path, form):
    np.testing.assert_allclose(read(tmp_path / "a.csv", FORMS[form]), VALUES, rtol=1e-14)


@pytest.mark.parametrize("content", REFUSALS)
def test_refusals_name_the_cause(tmp_path, content):
    with pytest.raises(InputError, match=f"a.csv: .*{REFUSALS[content]}"):
        read(tmp_path / "a.csv", content)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"])
def test_encodings(tmp_path, encoding):
    content = "time [µs],force\r\n0,1500\r\n5e5,-2250.5\r\n1.25e6,12000\r\n"
    np.testing.assert_allclose(read(tmp_path / "a.txt", content, encoding), VALUES)
    assert read_text(tmp_path / "a.txt", 1000) == content.replace("\r", "")


@pytest.mark.parametrize(
    ("text", "encoding"), [("Stütze Vallée", "cp1252"), ("Верхняя станция, опора", "cp1251")]
)
def test_a_guessed_code_page_is_named(tmp_path, text, encoding):
    (tmp_path / "a").write_bytes(text.encode(encoding))
    with pytest.warns(RopesimWarning, match=encoding):
        assert read_text(tmp_path / "a", 1000) == text


def test_a_total_is_no_sample(tmp_path):
    with pytest.warns(RopesimWarning, match="line 5 .'Total'"):
        np.testing.assert_allclose(read(tmp_path / "a.csv", CLEAN + "Total,11249.5\n"), VALUES)


def test_workbook_with_a_cover_sheet_and_real_dates(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Project", 4711])
    sheet, start = book.create_sheet("data"), datetime.datetime(2025, 1, 31, 23, 59, 59)
    for row in (["Measured"], [], [None, "Time", "Force\n[kN]"]):
        sheet.append(row)
    for seconds, force in zip(VALUES[0], (1.5, "-2,2505", 12), strict=True):
        sheet.append([None, start + datetime.timedelta(seconds=seconds), force])
    book.save(tmp_path / "a.xlsx")
    np.testing.assert_allclose(read(tmp_path / "a.xlsx"), VALUES)


@pytest.mark.parametrize(
    "content", ["force\n1,5\n2\n-3,25\n", "Test 1\n1,5\n2\n-3,25\n", "F, kN\n1,5\n2,0\n-3,25"]
)
def test_one_column_with_decimal_commas(tmp_path, content):
    (tmp_path / "a.csv").write_text(content)
    table = open_table(tmp_path / "a.csv", [TIME])
    assert table.read(*table.channels())[0].tolist() == [1.5, 2, -3.25]


@pytest.mark.parametrize("headings", ["time,a", "a,b", "step,load [kN]", "time,N", "s,F", "t,m"])
def test_two_columns_of_whole_numbers(tmp_path, headings):
    (tmp_path / "a.csv").write_text(f"{headings}\n0,1\n1,25\n")
    table = open_table(tmp_path / "a.csv", [TIME])
    assert table.read(table.channels()[-1])[0].tolist() == [1, 25]


def test_channels_keep_their_units(tmp_path):
    (tmp_path / "a.csv").write_text("time,a [mm],note,2,c\n0,5,ok,7,3 kN\n1,6,ok,8,500 N\n")
    table = open_table(tmp_path / "a.csv", [TIME])
    channels = table.channels()
    assert list(map(str, channels)) == ["a [mm]", "2", "c [kN]"]
    assert np.array(table.read(*channels)).tolist() == [[5, 6], [7, 8], [3, 0.5]]
    assert table.factor(channels[0], "m") == 0.001


@pytest.mark.parametrize("delimiter, mark", [(",", "."), (";", ","), (";", "."), (" ", ".")])
def test_chunks_are_bounded_and_lose_nothing(tmp_path, monkeypatch, delimiter, mark):
    monkeypatch.setattr(sources, "_BLOCK_CHARACTERS", 5000)
    force = np.random.default_rng(1).normal(size=3000).round(3)
    force[:500] = 0
    rows = [f"{i}{delimiter}{value:g}".replace(".", mark) for i, value in enumerate(force)]
    rows[1500] += "\n"
    path = tmp_path / "a.csv"
    path.write_text("\n".join([f"time{delimiter}force", *rows]))
    chunks = list(open_table(path, COLUMNS).chunks("force"))
    assert max(len(chunk[0]) for chunk in chunks) < 1000
    assert np.concatenate(chunks, axis=1)[0].tolist() == force.tolist()
    path.write_text(path.read_text().replace("\n2900", "\n29"))
    with pytest.raises(InputError, match="line 2903: the time runs backwards"):
        read(path)


def test_what_is_no_table(tmp_path):
    os.mkfifo(tmp_path / "pipe")
    (tmp_path / "old").write_bytes(b"\xd0\xcf\x11\xe0" + bytes(100))
    (tmp_path / "cut").write_bytes(b"PK\x03\x04" + bytes(100))
    (tmp_path / "picture").write_bytes(b"\x89PNG" + bytes(range(256)))
    with (tmp_path / "huge").open("wb") as file:
        file.truncate(limits.TABLE_BYTES + 1)
    for name, reason in {
        "absent": "no such file",
        ".": "is a folder",
        "pipe": "not a regular file",
        "old": "save it as xlsx",
        "cut": "not a readable xlsx",
        "picture": "not a text file",
        "huge": "limit of 200 MB",
    }.items():
        with pytest.raises(InputError, match=re.escape(reason)):
            read(tmp_path / name)
