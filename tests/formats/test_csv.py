import csv
import io
import json

import pytest
from command import get, output, put, refusal

ROWS = [{"Name": "Zoë", "Tel": "1"}, {"Name": "Bo", "Tel": ""}]


@pytest.fixture
def table(tmp_path):
    def write(content, name="table.csv"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


def edited(path, change, lens="id"):
    view = get(lens, path)
    change(view)
    return put(lens, view, path).decode()


@pytest.mark.parametrize(
    "content",
    [
        "Name,Tel\nZoë,1\nBo,\n",
        "Name,Tel\r\nZoë,1\r\nBo",
        "Name,Tel\rZoë,1\rBo,\r",
        "Name,Tel\r\r\nZoë,1\nBo,\r\n",
        "\ufeffName;Tel\nZoë;1\nBo;\n",
        "Name\tTel\nZoë\t1\nBo\t\n",
        "sep=|\nName|Tel\nZoë|1\nBo|\n",
        '"Name","Tel"\n"Zoë","1"\n"Bo",""\n',
        "\nName,Tel\n\nZoë,1,,\n,\nBo,\n\n",
        "My friends\n\nName,Tel\nZoë,1\nBo,\n",
        "My friends;\nName;Tel\nZoë;1\nBo;\n",
        "Name , Tel\nZoë,1\nBo,\n",
        'Name, Tel\nZoë,  "1"\nBo, \n',
        "Name,Tel,\nZoë,1,\nBo,,\n",
        "Name,Tel\nZoë,1\nBo,\n".encode("cp1252"),
        "Name,Tel\nZoë,1\nBo,\n".encode("utf-16"),
        "Name,Tel\nZoë,1\nBo,\n".encode("utf-16-be"),
    ],
)
def test_every_way_of_saving_gives_one_view_and_keeps_its_bytes(table, content):
    path = table(content)
    assert get("id", path) == ROWS
    changed = put("id", [ROWS[0] | {"Tel": "7"}, ROWS[1]], path)
    assert changed == path.read_bytes().replace(b"1", b"7")


def test_decimal_commas_do_not_hide_semicolons(table):
    assert get("id", table("a;b\n1,5;2,5\n3,5;4\n")) == [
        {"a": "1,5", "b": "2,5"},
        {"a": "3,5", "b": "4"},
    ]


def test_repeated_columns_are_numbered(table):
    assert get("id", table("a,a,\n1,2,3\n")) == [{"a": "1", "a (2)": "2", "": "3"}]


@pytest.mark.parametrize(
    "content, message",
    [
        ('a,b\n1,"two\n3,4\n', "never ends\n  in {}:2:3"),
        ('a,b\n1,"two" x\n', "must be doubled\n  in {}:2:9"),
        ("a,b\n1,2\n1,2,3\n", "the header has only 2\n  in {}:3:5"),
    ],
)
def test_malformed_rows_are_refused_with_their_place(table, content, message):
    path = table(content)
    assert message.format(path) in refusal("run", "-e", "id", "get", path)


def test_rows_move_go_and_come_with_their_own_bytes(table):
    path = table('a,b\r\n"x",1\r\n\r\ny,2\r\nz,3')
    assert edited(path, lambda rows: rows.pop(1)) == 'a,b\r\n"x",1\r\n\r\nz,3'
    assert edited(path, lambda rows: rows.pop()) == 'a,b\r\n"x",1\r\n\r\ny,2'
    assert edited(path, lambda rows: rows.append(rows.pop(0))) == 'a,b\r\n\r\ny,2\r\nz,3\r\n"x",1'
    new = {"a": "n", "b": "0"}
    assert edited(path, lambda rows: rows.insert(0, new)).startswith('a,b\r\n"n",0\r\n"x",1\r\n')
    assert edited(path, list.clear) == "a,b\r\n"


def test_columns_can_be_added_removed_and_renamed(table):
    path = table('a;b;c\n"1";2;3\n')
    assert put("id", [{"a": "1", "c": "3"}], path) == b'a;c\n"1";3\n'
    assert put("id", [{"a": "1", "x": "2", "c": "3"}], path) == b'a;x;c\n"1";2;3\n'
    assert put("id", [{"a": "1", "b": "2", "c": "3", "d": "4"}], path) == b'a;b;c;d\n"1";2;3;4\n'


def test_a_lens_may_leave_the_columns_that_it_hides_empty(table):
    path = table("a,b,c\n1,2,3\n")
    assert put("Csv.columns {b}", [{"b": "new"}, {"b": "2"}], path) == b"a,b,c\n,new,\n1,2,3\n"
    assert put("Csv.columns {b}", [{"b": "2"}], path) == path.read_bytes()


def test_a_row_that_lacks_a_shown_column_is_refused(table):
    view = json.dumps([{"a": "1", "b": "2"}, {"a": "3"}])
    message = refusal("run", "-e", "id", "put", "-", table("a,b\n1,2\n"), input=view)
    assert 'nothing for the column "b"' in message and "at [2]" in message


@pytest.mark.parametrize(
    "text, cell",
    [
        ("=1+1", "'=1+1"),
        ("+SUM(A1)", "'+SUM(A1)"),
        ("-2+3", "'-2+3"),
        ("@cmd", "'@cmd"),
        ("\t=1", "'\t=1"),
        (" =1", "' =1"),
        ("'=1", "''=1"),
        ("+1-HYPERLINK(1)", "'+1-HYPERLINK(1)"),
        ("+1 555 0100", "+1 555 0100"),
        ("+41 (0)44 123-45 x12", "+41 (0)44 123-45 x12"),
        ("-12.5", "-12.5"),
        ("'tis", "'tis"),
        ('say "hi",\nthen go', 'say "hi",\nthen go'),
        ("a\rb", "a\rb"),
    ],
)
def test_formulas_are_defused_reversibly_and_phone_numbers_are_not(table, text, cell):
    result = put("id", [{"a": text, "b": "2"}], table("a,b\r\n1,2\r\n"))
    assert list(csv.reader(io.StringIO(result.decode(), newline="")))[1] == [cell, "2"]
    assert get("id", table(result))[0]["a"] == text


def test_a_formula_that_was_there_stays_one(table):
    path = table("a,b\n=A1,2\n")
    assert put("id", [{"a": "=A1", "b": "3"}], path) == b"a,b\n=A1,3\n"


def test_a_character_that_the_encoding_lacks_is_refused(table):
    path = table("a,b\né,2\n".encode("cp1252"))
    view = json.dumps([{"a": "東", "b": "2"}])
    assert 'cannot hold the character "東"' in refusal(
        "run", "-e", "id", "put", "-", path, input=view
    )


def test_a_new_file_and_a_row_of_nothing():
    rows = [{"a": "1", "b": "x,y"}, {"a": "", "b": ""}]
    assert output("run", "-e", "id", "create", "-", input=json.dumps(rows)) == (
        b'a,b\r\n1,"x,y"\r\n"",\r\n'
    )


def test_a_title_may_have_quoted_empty_cells(tmp_path):
    path = tmp_path / "titled.csv"
    path.write_text('"Report","",""\n"","",""\n"a","b","c"\n"1","2",""\n')
    assert get("id", path) == [{"a": "1", "b": "2", "c": ""}]
    path.write_text('"","a"\n"1","2"\n"3","4"\n')
    assert get("id", path) == [{"": "1", "a": "2"}, {"": "3", "a": "4"}]


def test_a_doubled_quote_in_the_header(table):
    assert get("id", table('A,"b""c"\n1,2\n'), "--format", "csv") == [{"A": "1", 'b"c': "2"}]


def test_semicolons_in_cells_do_not_make_the_header_a_title(table):
    text = 'Name,Note,Tel\nAda,a; b,1\nBo,c; d,2\nCy,"e; f\ng; h\ni; j",3\n'
    assert get("id", table(text)) == list(csv.DictReader(io.StringIO(text)))
