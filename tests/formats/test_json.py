"""JSON documents, files in tree notation, and views in either."""

import pytest
from command import output, refusal
from scratch import Scratch, marked_edit


@pytest.fixture
def json_file(tmp_path):
    return Scratch(tmp_path / "a.json")


@pytest.fixture
def tree_file(tmp_path):
    return Scratch(tmp_path / "a.tree")


@pytest.mark.parametrize(
    "source, tree",
    [
        ("1", {"number": "1"}),
        ('"1"', {"string": "1"}),
        ("[]", {"array": []}),
        ("{}", "object"),
        ("null", "null"),
        (" true\r\n", {"boolean": "true"}),
        ("-0.10E+400", {"number": "-0.10E+400"}),
        (r'"\ud83d\ude00\/\b\u0000\ud83d"', {"string": "😀/\b\0\ufffd"}),
        ('{"*h": 1, "*t": {}}', {"object": {"*h": {"number": "1"}, "*t": "object"}}),
    ],
)
def test_json_reads_and_comes_back(json_file, source, tree):
    assert json_file.get(source) == tree
    assert json_file.put(tree, source) == source


CHROMIUM = '{\n   "children": [ {\n      "id": "1"\n   }%s ],\n   "name": "a"\n}\n'

JSON_EDITS = [
    '{"a" : «1→2», "b":1.50, "\\u0063":"\\/"}',
    '{"a":"«x→\\"\\\\\\n\\t\\u0000é»"}',
    '["caf\\u00e9 \\/ «a→b» \\u003C"]',
    '["\\ud83d\\ude00«→!»", "«\\ud83d\\ude00→😁»"]',
    '["cut \\ud83d«→!»"]',
    '["«\\ud83d-\\ude00→\ufffd\ufffd»"]',
    '{"p": {«"m": [ 1.0,"\\/" , 2 ], →»"a": 0}, "q": {"b": 7«→, "n": [ 1.0,"\\/" , 2 ]»}}',
    '{"«a→b»" : [ 1 ]}',
    '{"a":«1→"1"»,"b":«[]→{}»,"c":«{"d":1}→null»}',
    "[«1,→»2,3]",
    "[1,«2,→»3]",
    "[1,2«,3→»]",
    "[«1→»]",
    "[«→0,»1,2«→,3»]",
    "[1, 2«→, 3»]",
    '{"a":1«→,"b":{"c":[1,2]}»}',
    '{"a": 1«→, "b": {"c": [1, 2]}»}',
    '{\n  "a": 1«→,\n  "b": {\n    "c": [\n      1\n    ]\n  }»\n}',
    '{\r\n\t"a": [«→\r\n\t\t1\r\n\t»]\r\n}',
    '{\n«  "a": 1,\n→»  "b": 2\n}',
    '{\n  "a": 1«,\n  "b": 2→»\n}',
    '{\n  "a": [«\n    1→»\n  ]\n}',
    '[\n  {"a": 1, "b": 2}«→,\n  {"a": 3, "b": 4}»\n]',
    '[\n  «{ "a":1 }→[2 ,3]»,\n  «[2 ,3]→{ "a":1 }»\n]',
    '{"p": [«{ "a":1 }, →»0], "q": [7, 8«→, { "a":1 }»]}',
    '{"p": [«"\\u0041", →»0], "q": [7, 8«→, "\\u0041"»]}',
    '{"p": {«"m": [ 1,2 ], →»"a": 0}, "q": {"b": 7«→, "m": [ 1,2 ]»}}',
    CHROMIUM % '«→, {\n      "id": "2"\n   }»',
    CHROMIUM % '«, {\n      "id": "2"\n   }→»',
    CHROMIUM % ', {\n      "id": "«2→3»"\n   }',
    CHROMIUM % '«→, {\n      "children": [ {\n         "id": "3"\n      } ]\n   }»',
    '{\n   "a": [ {\n      "id": "1"\n   } ],\n   "b": [ «→{\n      "id": "2"\n   }» ]\n}',
]


@pytest.mark.parametrize("marked", JSON_EDITS)
def test_json_edit_changes_only_its_own_bytes(json_file, marked):
    before, after = marked_edit(marked)
    assert json_file.edit(before, after) == after


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32"])
def test_json_encoding_and_mark_stay(json_file, encoding):
    before, after = (text.encode(encoding) for text in marked_edit('["é", "«a→😀»"]'))
    assert json_file.get(after) == {"array": [{"string": "é"}, {"string": "😀"}]}
    assert json_file.edit(before, after) == after


@pytest.mark.parametrize("encoding", ["utf-16-le", "utf-16-be"])
def test_unmarked_utf16_needs_little_ascii(json_file, encoding):
    text = "一日" * 200
    assert json_file.get(f'["{text}"]'.encode(encoding)) == {"array": [{"string": text}]}


@pytest.mark.parametrize(
    "source, place, cause",
    [
        ('{"a": [1,\n', "2:1", "found the end of the file"),
        ('{"a": "b', "1:7", "never ends"),
        ('{"a": 1,\n "a": 2}', "2:2", "is there twice"),
        ("[1,]", "1:4", "expected a JSON value"),
        ("[01]", "1:3", 'expected "," or "]"'),
        ("[NaN]", "1:2", "expected a JSON value"),
        ('["\\x"]', "1:3", "after a backslash"),
        ('["a\nb"]', "1:4", "must end on its line"),
        ("[] []", "1:4", "expected the end of the file"),
        (b'["\xe9"]', "1:3", "not UTF-8"),
    ],
)
def test_malformed_json_is_refused_with_its_place(json_file, source, place, cause):
    message = json_file.get_refusal(source)
    assert f"a.json:{place}" in message and cause in message


def test_no_beginning_of_json_counts_as_a_shorter_file(json_file):
    source = '{"a": [1.5, true, "\\u00e9"], "b": {}}'
    for length in range(len(source)):
        assert "a.json" in json_file.get_refusal(source[:length])


@pytest.mark.parametrize(
    "value, cause",
    [
        ({"number": "0x3"}, '"0x3" is not a JSON number'),
        ({"boolean": "yes"}, '"yes" is not a JSON boolean'),
        ({"null": "a"}, "null is written"),
        ({"string": ["a"]}, "needs a value"),
        ({"array": "a"}, "needs a list"),
        ("a", "a JSON value needs a tree"),
    ],
)
def test_what_json_cannot_hold_is_refused_with_its_path(json_file, value, cause):
    message = json_file.put_refusal({"object": {"key": value}}, '{"key": 1}')
    assert "key" in message and cause in message


@pytest.mark.parametrize(
    "marked",
    [
        '(* c *) {a (* d *) = "\\u{41}«1→2»", "b c" = []}',
        '["a", (* c *) «"b", →»"d"]',
        '["a"«, "b"→»,]',
        '[«"a"→» «,→»(* c *)]',
        '[\n  "a"«,→» (* about a *)«\n  "b"→»\n]',
        '[\n  "a", (* about a *)\n«  "b",\n→»  "c"\n]',
        '[\n  "a", (* about a *)\n«→  "b",\n»  "c"\n]',
        '{a = "1"«→, "*h" = "0x3", b = ""»}',
        "(* " + "\0" * 16 + ' *) ["«' + "a" * 200 + '→the NULs are no UTF-16, though many»"]',
        '{a, b«→ = "1"», c}',
        '{x = {a«, b→»}, y = "1"}',
        '{x = {a (* c *)«, b→»}, y = "1"}',
    ],
)
def test_tree_edit_changes_only_its_own_bytes(tree_file, marked):
    before, after = marked_edit(marked)
    assert tree_file.edit(before, after) == after


@pytest.mark.parametrize(
    "tree, in_json",
    [
        ("{contents = []}", '{"contents": []}'),
        ('{a = "0x3", b = ["", "\\\\\\t\\u{1}"]}', '{"a": "0x3", "b": ["", "\\\\\\t\\u0001"]}'),
        ('{"*h" = "a"}', '{"*h": "a"}'),
    ],
)
def test_views_print_and_read_in_both_notations(tree_file, tree, in_json):
    path = tree_file.holding(tree)
    for notation, printed in [("tree", tree), ("json", in_json)]:
        assert output("run", "-e", "id", "get", path, "--view", notation).decode() == printed + "\n"
        assert output("run", "-e", "id", "put", "-", path, input=printed).decode() == tree


def test_a_new_json_file_is_indented():
    view = '{object = {a = {array = [{number = "1"}]}, b = {object = {}}}}'
    written = output("run", "-e", "id", "create", "-", "--format", "json", input=view)
    assert written == b'{\n  "a": [\n    1\n  ],\n  "b": {}\n}\n'


def test_a_number_or_boolean_in_a_view_is_its_text(tree_file):
    path = tree_file.holding('["a"]')
    assert output("run", "-e", "id", "put", "-", path, input="[1.50, true]") == b'["1.50", "true"]'


def test_null_in_a_view_is_refused(tree_file):
    path = tree_file.holding('["a"]')
    assert "cannot hold null" in refusal("run", "-e", "id", "put", "-", path, input="[null]")
