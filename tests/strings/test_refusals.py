"""What string lenses refuse, and in which words."""

import pytest
from command import ROOT, output, refusal, run

COMPOSERS = ROOT / "examples" / "strings" / "composers.boom"


def failure(tmp_path, program):
    path = tmp_path / "p.boom"
    path.write_text(program, encoding="utf-8")
    result = run("test", path)
    assert result.returncode != 0
    return (result.stdout + result.stderr).decode()


@pytest.mark.parametrize(
    "expression, message",
    [
        (
            'copy "x"+ . copy "x"+',
            'concatenation is ambiguous in the source: "xxx" splits as "x" . "xx", '
            'and also as "xx" . "x"',
        ),
        (
            '"1" <-> "é" . copy "é"? . ("2" <-> "é")?',
            'concatenation is ambiguous in the view: "éé" splits as',
        ),
        ('(copy ("x" | "xx"))*', 'iteration is ambiguous in the source: "xx" splits as "x" . "x"'),
        ('(del "x")*', 'iteration is ambiguous in the view: "" is no element at all'),
        ("copy [a-m]+ | del [k-z]+", 'the sources of this union overlap: both take "k"'),
        (
            "copy [a-b] ; copy [a-c]",
            '"c" is a source of the second, but is not a view of the first lens',
        ),
        (
            "copy [a-c] ; copy [a-b]",
            '"c" is a view of the first lens, but is not a source of the second',
        ),
        (
            'del "1" . "p" . <"q"> | del "2" . <tag "t" set:"p"> . "q"',
            'chunks of this union are ambiguous in the view: "pq" is "p<q>", and also "<t:p>q"',
        ),
        ('<pos:"p"> . <dif:"q">', "the chunks with no tag are aligned in two different ways"),
        ('qins [xy] "x" ; copy [xy]', "a quotient on the side where they meet"),
        ('"x" <-> [yz]', "the view of a constant lens must be one string"),
        ("filter [a-z] [x-z]", 'the two kinds of a filter overlap: both take "x"'),
        (
            '([a-zé]+ . "\\n")*.get "ab\\néé1\\n"',
            'the source does not fit the lens: expected [\\na-z], found "1\\n", '
            "at line 2, column 3 of the string",
        ),
        (
            '"yes".create "ye"',
            'the view does not fit the lens: expected "s", found the end, at line 1, column 3',
        ),
    ],
)
def test_a_refusal_gives_its_reason_and_its_place(tmp_path, expression, message):
    report = failure(tmp_path, f"\ntest ({expression}) = ?")
    assert message in report
    assert "p.boom:2:" in report


def test_a_source_file_that_does_not_fit(tmp_path):
    source = tmp_path / "list.txt"
    source.write_text("Amy Beach, 1867-1944, American\nLeoš Janáček, 1854/1928, Czech\n", "utf-8")
    message = refusal("run", COMPOSERS, "get", source)
    assert 'the source does not fit the lens: expected "-", found "/1928, Czech\\n"' in message
    assert "list.txt:2:19" in message


def test_a_view_that_does_not_fit_leaves_the_source_alone(tmp_path):
    source, view = tmp_path / "list.txt", tmp_path / "view.txt"
    source.write_text("Amy Beach, 1867-1944, American\n")
    view.write_text("Amy Beach, American\nErik Satie,French\n")
    message = refusal("run", COMPOSERS, "put", view, source, "-i")
    assert 'the view does not fit the lens: expected " "' in message
    assert "view.txt:2:12" in message
    assert output("run", COMPOSERS, "get", source) == b"Amy Beach, American\n"


@pytest.mark.parametrize(
    "definition, call, message",
    [
        ("let f (n:int where n > 2) = n", "f 1", 'expected a value that meets "n > 2", found 1'),
        ("let f (s:string in [a-z]+) = s", 'f "a1"', "not of its type: expected [a-z] or the end"),
        ("let f (l:lens in [a] <-> [a]) = l", "f [ab]", '"b" is a source of the lens, but is not'),
        ("let f (c:char) = c", 'f "ab"', 'expected a character, found "ab"'),
        ("let f : int -> int = fun n -> n", 'f "1"', 'expected an integer, found "1"'),
        ("let f (l:int List.t where List.length l < 2) = l", "f #{int}[4; 5]", "found [4; 5]"),
        ("", 'qdel [a-z] "1"', 'not of its type: expected [a-z], found "1"'),
    ],
)
def test_a_contract_blames_the_caller(tmp_path, definition, call, message):
    report = failure(tmp_path, f"{definition}\n\ntest {call} = ?")
    assert message in report
    assert "p.boom:3:6" in report


def test_a_wrong_result_blames_the_function(tmp_path):
    report = failure(tmp_path, 'let f (n:int) : (string in [a-z]) = "1"\n\ntest f 0 = ?')
    assert "not of its type" in report
    assert "p.boom:1:" in report
