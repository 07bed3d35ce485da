import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from reader_files import save

from thinres.errors import InputError
from thinres.io import text
from thinres.io.findings import Findings
from thinres.io.tables import table as tables
from thinres.io.tables.headings import parse_heading
from thinres.io.tables.table import parse_table
from thinres.io.wells.well_rows import well_labels

ROWS = [("Top Sand", 1500.5, 1400.25), ("Bjørn 2", 1600, 1480.5), ("Base", 1750.25, 1590)]


def read(path):
    findings = Findings(path)
    return parse_table(text.read_text(findings), findings)


def assert_rows(table):
    assert table.names("name").tolist() == [row[0] for row in ROWS]
    assert table.column(table.find("md")).tolist() == [row[1] for row in ROWS]
    assert table.column(table.find("twt")).tolist() == [row[2] for row in ROWS]


@given(
    encoding=st.sampled_from(
        ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
    ),
    end=st.sampled_from(["\n", "\r\n", "\r", "\r\r\n", "\n\n"]),
    delimiter=st.sampled_from([",", ", ", ";", "\t", "|", " ", "   "]),
    title=st.sampled_from(["", "Tops of 2024", "Made on 1.2.2024, version 3", "# 12 14"]),
    decimal=st.sampled_from(".,"),
    quoted=st.booleans(),
    tail=st.sampled_from(["", "\n", "\nEnd of report\n", "\n\x1a"]),
)
def test_any_way_of_saving_gives_the_same_rows(
    tmp_path_factory, encoding, end, delimiter, title, decimal, quoted, tail
):
    quote = '"' if quoted or (decimal == "," and "," in delimiter) else ""
    rows = [("Name", "MD (m)", "TWT (ms)"), *ROWS]
    lines = [
        delimiter.join(quote + str(cell).replace(".", decimal) + quote for cell in row)
        for row in rows
    ]
    content = end.join([title, *lines]) + tail
    assert_rows(read(save(tmp_path_factory.mktemp("table"), content, encoding=encoding)))


@pytest.mark.parametrize(
    "content",
    [
        'Name,MD,TWT\nTop Sand,"1,500.5","1,400.25"\nBjørn 2,"1,600","1,480.5"\n'
        'Base,"1,750.25",1590',
        "Name;MD;TWT\nTop Sand;1.500,5;1.400,25\nBjørn 2;1.600;1.480,5\nBase;1.750,25;1590",
        "Name;MD;TWT\nTop Sand;1\u00a0500,5;1 400,25\nBjørn 2;1'600;1480,5\nBase;1750,25;1590",
        "sep=;\n;;;\n;Name;MD;TWT;\n;;m;ms;\n;Top Sand;1500.5;1400.25;\n;;;;\n"
        ";Bjørn 2;1600;1480.5\n;Base;1750.25;1590;;",
        "Measured Depth Two Way Time Formation\n---- ---- ----\n1500.5 1400.25 Top Sand\n"
        "1600 1480.5 Bjørn 2\n1750.25 1.59D3 Base",
        "Name\t\tMD\tTWT\nTop Sand\t1500.5\t1400.25\nBjørn 2\t\t1600\t1480.5\n"
        "Base\t\t\t1750.25\t1590",
        'Name,"MD\n(m)",TWT\n"Top\nSand",1500.5,1400.25\nBjørn 2,1600,1480.5\nBase,1750.25,1590',
        "Name      Flag MD      TWT\n--------- ---- ------- -------\n"
        "Top Sand       1500.5  1400.25\nBjørn 2   ER   1600    1480.5\n"
        "Base           1750.25 1590",
        "Surface,Measured,Two-way\nname,depth,time\n,m,ms\n"
        "Top Sand,1500.5,1400.25\nBjørn 2,1600,1480.5\nBase,1750.25,1590",
        "Name,MD,TWT\nTop Sand,1500.5,1400.25 # checked\nName,MD,TWT\n# Old,1,2\n"
        "Bjørn 2,1600,1480.5\nBase,1750.25,1590",
    ],
)
def test_tables_as_people_type_them(tmp_path, content):
    assert_rows(read(save(tmp_path, content)))


@pytest.mark.parametrize(
    "null", ["", "NaN", "#N/A", "-", "-999.25", "-9999", "1e30", "0.1E+31", "***"]
)
@pytest.mark.parametrize("row", [0, 2])
def test_nulls(tmp_path, null, row):
    cells = [[f"{1000 + index}", f"{900 + index}"] for index in range(4)]
    cells[row][1] = null
    table = read(save(tmp_path, "MD,TWT\n" + "\n".join(map(",".join, cells))))
    assert np.flatnonzero(np.isnan(table.column(1))).tolist() == [row]


def test_null_marker_among_the_values_is_data():
    values = np.array([-990, -999, -1010.0])
    assert np.isfinite(text.mask_stray_nulls(values, [-999])).all()


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("MD TWT\n1000 900\n1100\n1200 1050\n", "line 3: it has 1 values"),
        ("MD TWT\n1000\n1100 980\n1200 1050\n", "line 2: it has 1 values"),
        ("MD,TWT\n1000,900\n1100,980,5\n1200,1050\n", "line 3: it has 3 values"),
        ("MD,TWT\n1000,9O0\n1100,980\n1200,1050\n", "line 2: '9O0'"),
        ("MD,TWT\n1000,900\n1100,about 980\n1200,1050\n", "line 3: 'about 980'"),
        ("MD,TWT\n1000,about 900\n1100,980\n1200,1050\n", "line 2: 'about 900'"),
        ("Name,MD\nA,900\nB,c. 980\nC,1050\n", "line 3: 'c. 980'"),
        ("MD;TWT\n1,000;900\n1,100;980\n", "decimals or thousands"),
        ("\n \n", "empty"),
        ("MD,TWT\n", "no rows"),
        ("PK\x03\x04 sheet", "zip archive. Unpack it"),
        ("MD TWT\n" + "1 2\n" * 3000 + "\0\0\n3 4\n", "line 3002: it holds zero bytes"),
    ],
)
def test_faults_are_named(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        read(save(tmp_path, content)).column(1)


def test_missing_file_and_folder(tmp_path):
    for path in (tmp_path / "absent.txt", tmp_path):
        with pytest.raises(InputError, match="cannot be opened"):
            read(path)


def test_lines_keep_their_numbers_across_chunks(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "_CHUNK_CHARACTERS", 50)
    lines = [
        f"{number} {number}" if number % 17 else ("", "# note", " ")[number % 3]
        for number in range(2, 200)
    ]
    table = read(save(tmp_path, "\n".join(["MD TWT", *lines])))
    np.testing.assert_array_equal(table.line_numbers, table.column(0))
    assert len(table) == 187


@pytest.mark.parametrize(
    ("heading", "role", "unit"),
    [
        ("Measured Depth ( ft )", "md", "ft"),
        ("twt_ms", "twt", "ms"),
        ("Time (one-way, s)", "owt", "s"),
        ("Two-way travel time [msec]", "twt", "msec"),
        ("Depth (TVDSS) m", "tvdss", "m"),
        ("Depth (mTVDSS)", "tvdss", "mtvdss"),
        ("TVDkb", "tvd", ""),
        ("AZIM_GN", "grid_azimuth", ""),
        ("N/S (ft)", "north", "ft"),
        ("+E/-W", "east", ""),
        ("UTM NORTH", "y", ""),
        ("CDP_X", "x", ""),
        ("Interval velocity", "", ""),
        ("Well Name", "well", ""),
    ],
)
def test_headings(heading, role, unit):
    assert parse_heading(heading)[1:] == (role, unit)


@given(
    delimiter=st.sampled_from([" ", "  \t", "\t", ",", " ; "]),
    form=st.sampled_from([".3f", "+.0f", ".8E", ".17g"]),
    oddity=st.sampled_from(["", "", "", "NaN", "1e", "1.2.3", "1-2", "1 2", "-", "1e999", "1x"]),
    label=st.sampled_from(["Top", '"Top Sand"', "Ås"]),
    seed=st.integers(0, 99),
)
def test_pandas_agrees_with_reading_line_by_line(
    tmp_path_factory, delimiter, form, oddity, label, seed
):
    values = np.random.default_rng(seed).normal(size=(60, 3)) * [1e6, 1e-3, 2e3]
    cells = [[label, *(format(value, form) for value in row)] for row in values]
    cells[45][2], cells[55][0] = oddity or cells[45][2], "Base"
    path = save(tmp_path_factory.mktemp("table"), "\n".join(map(delimiter.join, cells)))

    def outcome(large_from):
        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(tables, "_LARGE_CHARACTERS", large_from)
            patch.setattr(text, "_CHUNK_CHARACTERS", 300)
            try:
                table = read(path)
            except InputError as error:
                return str(error), 0
        return (table.faults, table.labels[0].tolist()), list(table.numbers.values())

    bulk, plain = outcome(0), outcome(10**9)
    assert bulk[0] == plain[0]
    np.testing.assert_allclose(bulk[1], plain[1], rtol=5e-16 if form == ".17g" else 0)


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize(
    "row", ["", "7|8", "7|8|9", "7|8|9|A|6", "7||9|A", '7|8|9|"A', "nan|nan|nan|A", "#7|8|9|A"]
)
def test_a_faulty_row_is_treated_alike_in_bulk(tmp_path, monkeypatch, delimiter, row):
    """At every place in a chunk: pandas takes the first row as the model for the rest."""
    monkeypatch.setattr(text, "_CHUNK_CHARACTERS", 25)

    def outcome(path, large_from):
        monkeypatch.setattr(tables, "_LARGE_CHARACTERS", large_from)
        try:
            table = read(path)
        except InputError as error:
            return str(error)
        return table.numbers, table.labels, table.line_numbers, table.findings.notes

    for place in (6, 7, 8):
        rows = ["X|Y|Z|Well", *["1.5|2|3|A"] * 12]
        rows[place] = row
        path = save(tmp_path, "\n".join(rows).replace("|", delimiter))
        np.testing.assert_equal(outcome(path, 0), outcome(path, 10**9))


@pytest.mark.parametrize("null", ["", "NaN", "#N/A"])
def test_a_top_without_a_depth_still_names_the_well_of_the_rows_below(tmp_path, null):
    rows = f"Well,Surface,MD\nA,Top,1000\n,Base,1020\nB,Top,{null}\n,Base,2020\n"
    table = read(save(tmp_path, rows))
    assert well_labels(table)[table.column(2) == 2020].tolist() == ["B"]
