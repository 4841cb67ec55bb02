import re
from pathlib import Path

import pytest
from command import output, refusal, run
from lxml import etree

EXAMPLES = Path(__file__).parents[2] / "examples"
SHUFFLED = '{x = "m" | "n", y = "p" | "q"}'
UNSHUFFLED = '({x = "m", y = "p"} | {x = "n", y = "q"})'
PAIR = "{a = Value, b = Value}"


@pytest.fixture
def check(tmp_path):
    def checked(program, *options):
        (tmp_path / "p.fcl").write_text(program)
        result = run("check", "p.fcl", *options, cwd=tmp_path)
        return result.returncode, result.stdout.decode()

    return checked


@pytest.mark.parametrize(
    "source, view, lens",
    [
        (
            "(ListOf {a = Value})",
            "(ListOf Value)",
            'let f l = wmap {"*h" -> l, "*t" -> f l} in f (hoist "a")',
        ),
        (PAIR, "{a = Value}", 'merge "a" "b"'),
        ("(ListOf {! = Value})", "{* = Value :: ListOf Value}", "flatten"),
        ("{k = Value, v = Any}", "{! = {v = Any}}", 'pivot "k"'),
        ("{a = {* = Value}, b = {* = Any}}", "{* = {?a = Value, ?b = Any} - {}}", 'join "a" "b"'),
        ("(ListOf Value)", '(ListOf (Value - "x"))', 'list_filter (Value - "x") "x"'),
        ("({a = Value} | {b = Value})", "Value", 'ccond {a = Any} (hoist "a") (hoist "b")'),
        ("{?n = Value}", "{n = Value}", 'with_default "n" "0"'),
        ("[Value, {a = Value}]", "[{p = Value}, {p = {a = Value}}]", 'list_map (plunge "p")'),
        (f"(ListOf {PAIR})", "(ListOf {a = Value})", 'aligned (by_key (at "a")) (prune "b" "0")'),
    ],
)
def test_proved(check, source, view, lens):
    status, report = check(f"let l : {source} <<-> {view} = {lens}")
    assert (status, report[:10]) == (0, "l: proved:"), report


@pytest.mark.parametrize(
    "source, view, lens, step",
    [
        (SHUFFLED, UNSHUFFLED, "map id", "every view to be in the view schema"),
        (UNSHUFFLED, SHUFFLED, "map id", "shuffle closed"),
        ("{a = Value}", "{a = Value}", 'copy "a" "b"; prune "b" {}', 'copy "a" "b"'),
        (
            '({a = "1"} | {b = "2"})',
            '("1" | "2")',
            'ccond {a = Any} (hoist "a") (hoist "b")',
            "ranges differ",
        ),
        (PAIR, "{a = Value}", 'prune "b" {}', "prune needs a default"),
        (PAIR, PAIR, 'fork {a} (rename "a" "c") id', "only the view's names"),
        (UNSHUFFLED, '{x = "m" | "n"}', 'prune "y" "p"', "independent"),
        ("(ListOf Value)", "(ListOf Value)", 'list_filter Value "x"', "exactly one"),
        ("Value", "Any", "id", "the view of some source"),
        (
            '{* = ListOf {a = Value - "rare"} | [{b = "rare"}]}',
            "Any",
            'map (list_map (hoist "a"))',
            "needs",
        ),
        ("Value", "Value", "l", "endless recursion"),
    ],
)
def test_refuted_with_a_counterexample_that_fails(check, tmp_path, source, view, lens, step):
    status, report = check(f"let l : {source} <<-> {view} = {lens}")
    assert (status, report[:11]) == (1, "l: refuted:") and step in report, report
    shown = dict(re.findall(r"^  (source|view): (.*)$", report, re.MULTILINE))
    for name, text in shown.items():
        (tmp_path / f"{name}.tree").write_text(text)
    files = ["get", "source.tree"]
    if "view" in shown:
        files = (
            ["create", "view.tree"]
            if shown["source"] == "missing"
            else ["put", "view.tree", "source.tree"]
        )
    assert "error:" in refusal("run", "p.fcl", *files, cwd=tmp_path)


def test_what_the_rules_cannot_decide_is_tested(check):
    status, report = check(
        'let l : {a = Value} <<-> {a = Value} = copy "a" "b"; invert (copy "a" "b")'
    )
    assert status == 0 and report.startswith("l: tested: copy needs") and "p.fcl:1:40" in report


def test_a_failure_is_shrunk(check):
    status, report = check(
        "let l : (ListOf Value) <<-> (ListOf Value) = via id (fun p "
        '-> tl {} / ("a" :: at "view" p)); on_put (ccond (Any :: Any :: Any) (tl {}) id)'
    )
    assert status == 1 and re.search(r'view: \["[^"]?", "[^"]?"\]\n', report), report


def test_show_prints_the_inferred_schema(check):
    _, report = check(f'let l : (ListOf {PAIR}) <<-> Any = list_map (rename "a" "c")', "--show")
    assert "ListOf {b = Value, c = Value}" in report


def test_past_the_bound_on_work_it_is_tested(check):
    doublings = "".join(f"let l{n + 1} = l{n}; l{n}\n" for n in range(60))
    status, report = check(f"let l0 = id\n{doublings}let l : Value <<-> Value = l60")
    assert status == 0 and "tested" in report and "bound" in report


def test_a_function_is_checked_where_it_is_applied(check):
    _, report = check(
        'let f n : {`n = Value} <<-> Value = hoist n\nlet g n : Any <<-> Any = id\nlet l = f "a"'
    )
    assert "f: proved" in report and "g: not checked" in report


def test_the_papers_bookmark_lens_is_proved():
    assert output("check", "paper.fcl").endswith(b"4 proved, 0 tested, 0 refuted\n")


@pytest.mark.parametrize("kind", ["bookmarks", "addresses", "calendars"])
def test_the_shipped_converters_keep_the_laws(kind):
    samples = sorted(path for path in (EXAMPLES / kind).iterdir() if path.suffix != ".fcl")
    report = output("check", f"{kind}.fcl", *samples).decode()
    assert int(re.search(r"and (\d+) puts kept the laws", report)[1]) > 100


DTD = """<!ELEMENT list (title?, (item | any)*, (a, b?)+, end)>
<!ATTLIST list id ID #REQUIRED kind (x | y) "x" v CDATA #FIXED "1">
<!ELEMENT title (#PCDATA)> <!ELEMENT item (#PCDATA | a)*> <!ELEMENT any ANY>
<!ELEMENT a EMPTY> <!ELEMENT b (a*)*> <!ELEMENT end EMPTY>"""


@pytest.mark.parametrize(
    "attributes, content",
    [
        ('id="i"', "<a/><end/>"),
        (
            'id="i" kind="y" v="1"',
            "<title>t</title><item>x<a/>y</item><any><end/>z</any><a/><b><a/></b><a/><end/>",
        ),
        ("", "<a/><end/>"),
        ('id="i" kind="z"', "<a/><end/>"),
        ('id="i" v="2"', "<a/><end/>"),
        ('id="i"', "<end/>"),
        ('id="i"', "<a/><b/><b/><end/>"),
        ('id="i"', "<item/><title/><a/><end/>"),
        ('id="i"', "<a>text</a><end/>"),
    ],
)
def test_a_dtds_schemas_agree_with_libxml2(tmp_path, attributes, content):
    (tmp_path / "l.dtd").write_text(DTD)
    document = f"<list {attributes}>{content}</list>"
    (tmp_path / "l.xml").write_text(document)
    (tmp_path / "p.fcl").write_bytes(output("schema", tmp_path / "l.dtd") + b"let l = assert List")
    is_valid = etree.DTD(str(tmp_path / "l.dtd")).validate(etree.fromstring(document))
    assert run("run", "p.fcl", "get", "l.xml", cwd=tmp_path).returncode == (0 if is_valid else 2)


def test_a_broken_dtd_is_refused_with_its_line(tmp_path):
    (tmp_path / "l.dtd").write_text("<!ELEMENT a EMPTY>\n<!ELEMENT b (a,>")
    assert "l.dtd:2" in refusal("schema", tmp_path / "l.dtd")
