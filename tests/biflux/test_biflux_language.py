"""Each statement of BiFluX both ways, its expressions, and what it refuses."""

import re

import pytest
from command import run

TEXTS = "".join(f"<!ELEMENT {tag} (#PCDATA)>" for tag in ("n", "p", "note", "x", "y"))
SHOP = f"""<!ELEMENT shop (n, item*, note?)> <!ELEMENT item (n, p?, note*, sold?)> {TEXTS}
<!ELEMENT sold EMPTY> <!ATTLIST item id ID #IMPLIED like IDREF #IMPLIED kind (a | b) #IMPLIED>"""
PAIR = "<!ELEMENT v (x, y)>" + TEXTS
ONE = "<!ELEMENT v (#PCDATA)>"
LIST = "<!ELEMENT v (e*)> <!ELEMENT e (n, p?)>" + TEXTS
TEA = '<item id="t"><n>Tea</n><p>3</p></item>'
JAM = '<item id="j" kind="b"><n>Jam</n><note>red</note></item>'
SOURCE = f"<shop><n>Corner</n>{TEA}{JAM}</shop>"
HEADING = "PROCEDURE main(SOURCE $s AS s:shop, VIEW $v AS v:v) =\n"
EACH = "UPDATE $s/item BY { MATCH -> REPLACE p WITH $e/p %s } FOR VIEW $e IN $v/e MATCHING BY n"
BOTH = "<v><e><n>Tea</n><p>3</p></e><e><n>Jam</n></e></v>"


@pytest.fixture
def focal(tmp_path):
    def outcome(program, view_dtd, view=None, source=SOURCE, heading=HEADING, source_dtd=SHOP):
        """The result without its layout, or the error."""
        files = {"p.bx": heading + program, "p.source.dtd": source_dtd, "p.view.dtd": view_dtd}
        for name, text in {**files, "s.xml": source, "v.xml": view or ""}.items():
            (tmp_path / name).write_text(text)
        result = run("run", "p.bx", *(["put", "v.xml"] if view else ["get"]), "s.xml", cwd=tmp_path)
        assert (result.returncode == 2) == (result.stdout == b"")
        return (
            re.sub(r"<\?.*?\?>|(?<=>)\s+(?=<|$)", "", result.stdout.decode()).strip()
            or result.stderr.decode()
        )

    return outcome


def pair(x, y):
    return f"<v><x>{x}</x><y>{y}</y></v>"


XY = "LET v[x[$x], y[$y]] = $v IN "
# A program, its view's DTD, its view, an edited view, and what that replaces in the source.
BOTH_WAYS = {
    "replace in": (
        "REPLACE IN n WITH $v/text()",
        ONE,
        "<v>Corner</v>",
        "<v>Kiosk</v>",
        "Corner",
        "Kiosk",
    ),
    "text()": (
        "REPLACE $s/shop/n/text() WITH $v/node()",
        ONE,
        "<v>Corner</v>",
        "<v>K</v>",
        "Corner",
        "K",
    ),
    "attribute": (
        "REPLACE item[2]/@kind WITH $v/text()",
        ONE,
        "<v>b</v>",
        "<v>a</v>",
        '"b"',
        '"a"',
    ),
    "new attribute": (
        "REPLACE item[1]/@kind WITH $v/text()",
        ONE,
        "<v/>",
        "<v>a</v>",
        '"t"',
        '"t" kind="a"',
    ),
    "lost attribute": (
        "REPLACE item[2]/@kind WITH $v/text()",
        ONE,
        "<v>b</v>",
        "<v/>",
        ' kind="b"',
        "",
    ),
    "missing parent": (
        "REPLACE item[2]/p/text() WITH $v/text()",
        ONE,
        "<v/>",
        "<v>5</v>",
        "<note>",
        "<p>5</p><note>",
    ),
    "constructor": (
        "REPLACE n WITH <n>{$v/text()}</n>",
        ONE,
        "<v>Corner</v>",
        "<v>&lt;</v>",
        "Corner",
        "&lt;",
    ),
    "parts of a variable": (
        "REPLACE IN item[1]/p WITH $v/y/text(); REPLACE IN n WITH $v/x/text()",
        PAIR,
        pair("Corner", 3),
        pair("Corner", 4),
        ">3<",
        ">4<",
    ),
    "view binding": (
        XY + "REPLACE IN n WITH $x WHERE $y := upper-case($x)",
        PAIR,
        pair("Corner", "CORNER"),
        pair("a", "A"),
        "Corner",
        "a",
    ),
    "view condition": (
        "REPLACE IN n WITH $v/text() WHERE VIEW string-length($v) > 2",
        ONE,
        "<v>Corner</v>",
        "<v>abc</v>",
        "Corner",
        "abc",
    ),
    "source condition": (
        "UPDATE item BY { REPLACE IN n WITH $v/text() } WHERE @id = 'j'; not(p)",
        ONE,
        "<v>Jam</v>",
        "<v>G</v>",
        "Jam",
        "G",
    ),
    "if source": (
        "IF note THEN REPLACE IN note WITH $v/text() ELSE REPLACE IN n WITH $v/text()",
        ONE,
        "<v>Corner</v>",
        "<v>K</v>",
        "Corner",
        "K",
    ),
    "if view": (
        "UPDATE item[1] BY { REPLACE IN p WITH $v/text(); IF VIEW $v "
        "= '0' THEN REPLACE sold WITH <sold/> ELSE DELETE sold }",
        ONE,
        "<v>3</v>",
        "<v>0</v>",
        "<p>3</p>",
        "<p>0</p><sold/>",
    ),
    "case source": (
        "CASE SOURCE item[2] OF { item[s:n, $p AS s:p] -> REPLACE IN $p WITH $v/text() "
        "| item[s:n, $q AS s:note] -> REPLACE IN $q WITH $v/text() }",
        ONE,
        "<v>red</v>",
        "<v>blue</v>",
        "red",
        "blue",
    ),
    "parameter": (
        "named(item, $v/text(), 'Tea') PROCEDURE named(SOURCE $all AS s:item*, VIEW $t "
        "AS String, $n AS String) = REPLACE IN $all[n = $n]/p WITH $t",
        ONE,
        "<v>3</v>",
        "<v>9</v>",
        ">3<",
        ">9<",
    ),
    "optional child": (
        EACH % "",
        LIST,
        BOTH,
        BOTH.replace("Jam</n>", "Jam</n><p>2</p>"),
        "<note>",
        "<p>2</p><note>",
    ),
    "reordering": (
        EACH % "",
        LIST,
        BOTH,
        "<v><e><n>Jam</n></e><e><n>Tea</n><p>3</p></e></v>",
        TEA + JAM,
        JAM + TEA,
    ),
    "deletion": (EACH % "", LIST, BOTH, "<v><e><n>Jam</n></e></v>", TEA, ""),
    "by position": (
        "UPDATE item BY { REPLACE n WITH $n; REPLACE p WITH $p } FOR VIEW e[$n AS v:n, $p "
        "AS v:p?] IN $v/*",
        LIST,
        BOTH,
        BOTH.replace("Jam", "Gin"),
        "Jam",
        "Gin",
    ),
    "keep and insert": (
        EACH % "| UNMATCHS -> IF p THEN { KEEP .; INSERT AS LAST INTO . VALUE <sold/>; "
        "INSERT AFTER p VALUE <note>was {p/text()}</note>; DELETE FROM p } ELSE DELETE ."
        + " WHERE not(sold)",
        LIST,
        BOTH,
        "<v/>",
        TEA + JAM,
        TEA.replace("3</p>", "</p><note>was 3</note><sold/>"),
    ),
    "create and insert": (
        EACH % "| UNMATCHV -> CREATE VALUE <item kind='a'><note>{concat(n, '!')}</note></item>; "
        "INSERT BEFORE note VALUE <note>1</note>",
        LIST,
        BOTH,
        BOTH.replace("</v>", "<e><n>G</n></e></v>"),
        JAM,
        JAM + '<item kind="a"><n>G</n><note>1</note><note>G!</note></item>',
    ),
}


@pytest.mark.parametrize("name", BOTH_WAYS)
def test_both_ways(focal, name):
    program, dtd, view, edited, old, new = BOTH_WAYS[name]
    assert focal(program, dtd) == view
    assert focal(program, dtd, edited) == SOURCE.replace(old, new)


def test_a_statement_alone_is_a_program(focal):
    assert focal("REPLACE IN $source/shop/n WITH $view/text()", ONE, heading="") == "<v>Corner</v>"


def test_the_first_element_goes_where_the_content_model_wants_it(focal):
    result = focal(EACH % "", LIST, "<v><e><n>G</n></e></v>", "<shop><n/><note/></shop>")
    assert result == "<shop><n/><item><n>G</n></item><note/></shop>"


@pytest.mark.parametrize(
    "expression, value",
    [
        ("concat($s/n, '-', count($s//n), '-', $s/item[last()]/@id)", "Corner-3-j"),
        ("substring('12345', 1.5, 2.6), substring('né京', 3)", "234京"),
        ("substring-before('a=b=c', '='), substring-after('a=b=c', '=')", "ab=c"),
        ("translate('bàr', 'àbr', 'Aé'), lower-case('Q'), normalize-space(' a  b ')", "éAqa b"),
        ("starts-with('ab', 'a') and contains('abc', 'bc') and not(ends-with('ab', 'a'))", "true"),
        ("string-join(for $i in $s/item return name($i/*[2]), '+')", "p+note"),
        ("if ($s/item/p >= 2.5 or false()) then $s/item/p + 1 - 0.5 else 'it''s'", "3.5"),
        ("let $n := $s/item[n != 'Tea']/child::n return string-length($n)", "3"),
        ("string-join(for $x in $s//* return name($x), ' '), -1", "n item n p item n note-1"),
        ("count($s//*//n), $s//@kind", "2b"),
        ("exists($s/note), empty($s/*/self::item[position() = 3]), number('x')", "falsetrueNaN"),
    ],
)
def test_expressions(focal, expression, value):
    program = EACH % f"| UNMATCHV -> CREATE VALUE <item><note>{{{expression}}}</note></item>"
    assert f"<note>{value}</note>" in focal(program, LIST, "<v><e><n>G</n></e></v>")


@pytest.mark.parametrize(
    "program, dtd, complaint, marked",
    [
        (
            "REPLACE IN item/nte WITH $v/text()",
            ONE,
            '"item" has no child "nte"; did you mean "note"?',
            "item/nte",
        ),
        ("REPLACE item/@size WITH $v/text()", ONE, 'has no attribute "size"', "item/@size"),
        ("REPLACE IN n WITH $w/text()", ONE, 'there is no variable "$w"', "$w"),
        (
            XY + "REPLACE IN n WITH $x",
            PAIR,
            "the view variable $y is never put into the source",
            "$y",
        ),
        (
            "REPLACE IN n WITH $v/x/text()",
            PAIR,
            '"y" in the view variable $v is never put',
            "VIEW $v",
        ),
        ("IF note THEN {} ELSE REPLACE IN n WITH $v/text()", ONE, "$v is never put", "VIEW $v"),
        (
            "LET v[x[$x], v:y] = $v IN REPLACE IN n WITH $x",
            PAIR,
            "this part of the view is never put",
            "v:y",
        ),
        ("REPLACE n WITH $v/x; REPLACE note WITH $v/y", PAIR, "wrong type: it may be (x)", "$v/x"),
        (
            "REPLACE item[1] WITH <item><p>{$v/text()}</p></item>",
            ONE,
            'the content of "item" may be (p)',
            "<item>",
        ),
        ("REPLACE n WITH <n id={$v/text()}/>", ONE, 'has no attribute "id"', "<n id"),
        (
            "INSERT AS LAST INTO n VALUE $v/text()",
            ONE,
            "INSERT would add its value again",
            "INSERT",
        ),
        (
            "REPLACE IN n WITH upper-case($v)",
            ONE,
            "a get could not work the view out",
            "upper-case",
        ),
        (XY + "REPLACE IN n WITH $x, $y", PAIR, "two texts side by side", "$y"),
        ("REPLACE IN item[n = $v]/p WITH $v/text()", ONE, "cannot depend on the view", "item["),
        ("REPLACE IN $s//p WITH $v/text()", ONE, "only a path of children and attributes", "$s//p"),
        (
            "LET shop[$i AS s:item*] = $s IN REPLACE IN n WITH $v/text()",
            ONE,
            "the DTD rules out this pattern",
            "shop[",
        ),
        (EACH % "| UNMATCHS -> DELETE p", LIST, "KEEP . must come first", "DELETE p"),
        (EACH % "| UNMATCHS -> KEEP .; REPLACE p WITH $e/p", LIST, "this has no value", "$e/p }"),
        (EACH % "" + " WHERE position() < 3", LIST, "only in a path's predicate", "position"),
        ("KEEP .", ONE, "KEEP can only stand under UNMATCHS", "KEEP"),
        ("CREATE VALUE <item/>", ONE, "can only stand under UNMATCHV", "CREATE"),
        (EACH % "| UNMATCHV -> CREATE VALUE <item><x/></item>", LIST, "wrong type", "<item>"),
        ("mian($s, $v)", ONE, 'there is no procedure "mian"; did you mean "main"?', "mian"),
        ("main($s)", ONE, "too few arguments", "main"),
        ("REPLACE n WITH <n></p>", ONE, 'expected "n", found "p"', "p>"),
        ("REPLACE n $v", ONE, 'expected "WITH"', "$v"),
        ("LET $x AS s:nothing = n IN {}", ONE, 'declares no element "nothing"', "s:nothing"),
        ("{" * 600, ONE, "nested too deeply", "{"),
    ],
)
def test_refused_before_running(focal, program, dtd, complaint, marked):
    message = focal(program, dtd, source="not even XML")
    line, column = map(int, re.search(r"--> p\.bx:(\d+):(\d+)", message).groups())
    assert complaint in message
    assert (HEADING + program).splitlines()[line - 1][column - 1 :].startswith(marked)


NAME = "REPLACE IN n WITH $v/text()"


@pytest.mark.parametrize(
    "program, dtd, view, source, complaint",
    [
        (
            NAME,
            ONE,
            None,
            "<shop>\n<item/></shop>",
            "in <shop>, expected <n>, found <item>\n.*s.xml:2:",
        ),
        (NAME, ONE, None, SOURCE.replace('"j"', '"t"'), 'the ID "t" is used twice'),
        (NAME, ONE, None, SOURCE.replace('id="j"', 'like="z"'), 'no element has the ID "z"'),
        (
            NAME,
            ONE,
            None,
            SOURCE.replace("id=", "size="),
            'the attribute "size" of "item" is not declared',
        ),
        (NAME, ONE, "<v><x/></v>", SOURCE, "the view is not valid under p.view.dtd"),
        (NAME, ONE, "<w/>", SOURCE, 'expected the root "v"'),
        (NAME, ONE, '["a"]', SOURCE, "expected an element"),
        (
            "REPLACE item[2]/@kind WITH $v/text()",
            ONE,
            "<v>c</v>",
            SOURCE,
            "the updated source is not valid",
        ),
        (
            NAME + " WHERE VIEW $v != 'x'",
            ONE,
            "<v>x</v>",
            SOURCE,
            "the view does not meet this condition",
        ),
        (
            XY + "REPLACE IN n WITH $x WHERE $y := $x",
            PAIR,
            pair(1, 2),
            SOURCE,
            "the view does not meet",
        ),
        (NAME + " WHERE . = 'Corner'", ONE, "<v>x</v>", SOURCE, "would not meet its WHERE"),
        (
            "REPLACE IN n[. = 'Corner'] WITH $v/text()",
            ONE,
            "<v>x</v>",
            SOURCE,
            "would not find the view again",
        ),
        (
            XY + "REPLACE IN n WITH $x; REPLACE IN n WITH $y",
            PAIR,
            pair(1, 2),
            SOURCE,
            "two updates interfere",
        ),
        ("REPLACE IN note WITH $v/text()", ONE, None, SOURCE, "selects nothing in the source"),
        ("REPLACE IN item/n WITH $v/text()", ONE, None, SOURCE, "what no view could have put here"),
        (EACH % "| UNMATCHS -> KEEP .", LIST, "<v/>", SOURCE, "would not find the view again"),
        ("main($s, $v)", ONE, None, SOURCE, "endless recursion"),
    ],
)
def test_refused_while_running(focal, program, dtd, view, source, complaint):
    assert re.search(complaint, focal(program, dtd, view, source), re.DOTALL)


def test_each_constructor_keeps_the_attributes_of_its_own_element(focal):
    items = "<item><n>{$x}</n></item>, <item><n>{$y}</n></item>"
    source = '<shop><n/><item id="a"><n>1</n></item><item id="b"><n>2</n></item></shop>'
    assert focal(XY + f"REPLACE item WITH {items}", PAIR, pair(9, 2), source) == source.replace(
        "1", "9"
    )


@pytest.mark.parametrize(
    "program, edited, first, second",
    [
        ("UPDATE item/note BY {} FOR VIEW $v/note MATCHING BY .", "aBcd", "aB", "cd"),
        ("UPDATE item/note BY {} FOR VIEW $v/note MATCHING BY .", "bcda", "b", "cda"),
        ("REPLACE item/note WITH $v/note", "bcd", "b", "cd"),
    ],
)
def test_an_unedited_element_stays_under_its_parent(focal, program, edited, first, second):
    def notes(letters):
        return "".join(f"<note>{letter}</note>" for letter in letters)

    def shop(*groups):
        return (
            "<shop><n/>" + "".join(f"<item><n/>{notes(each)}</item>" for each in groups) + "</shop>"
        )

    view = f"<v>{notes(edited)}</v>"
    assert focal(program, "<!ELEMENT v (note*)>" + TEXTS, view, shop("ab", "cd")) == shop(
        first, second
    )


def test_an_edit_is_not_shared_among_the_texts_of_mixed_content(focal):
    mixed = "<!ELEMENT shop (#PCDATA | n)*>" + TEXTS
    result = focal(
        "REPLACE text() WITH $v/text()", ONE, "<v>abc</v>", "<shop>a<n/>b</shop>", source_dtd=mixed
    )
    assert "this path selects several texts" in result


def test_a_kept_element_can_be_given_an_attribute(focal):
    program = EACH % "| UNMATCHS -> KEEP .; REPLACE @kind WITH 'b'" + " WHERE @kind != 'b'"
    assert focal(program, LIST, "<v/>") == SOURCE.replace('"t"', '"t" kind="b"')


def test_a_missing_parent_is_made_to_meet_its_predicate(focal):
    result = focal(
        "REPLACE item[@kind = 'a' and n = 'Gin']/p/text() WITH $v/text()", ONE, "<v>7</v>"
    )
    assert result == SOURCE.replace(JAM, JAM + '<item kind="a"><n>Gin</n><p>7</p></item>')


def test_a_new_element_takes_the_alternative_that_its_update_needs(focal):
    dtd = "<!ELEMENT shop (item*)> <!ELEMENT item (x | n)>" + TEXTS
    program = "UPDATE item BY REPLACE n WITH $n FOR VIEW $n IN $v/n"
    result = focal(
        program, "<!ELEMENT v (n*)>" + TEXTS, "<v><n>a</n></v>", "<shop/>", source_dtd=dtd
    )
    assert result == "<shop><item><n>a</n></item></shop>"


def test_an_optional_key_is_put_too(focal):
    assert focal("UPDATE item BY {} FOR VIEW $v/e MATCHING BY n, p", LIST) == BOTH


def test_preserved_space_between_elements_is_valid(focal):
    dtd = "<!DOCTYPE shop [<!ELEMENT old (n)> <!ELEMENT shop (n)>"
    dtd += "<!ATTLIST shop xml:space CDATA #IMPLIED>"
    source = '<shop xml:space="preserve"> <n>a</n> </shop>'
    program = "REPLACE IN n WITH $view/text()"
    assert focal(program, ONE, None, source, "", dtd + TEXTS + "]>") == "<v>a</v>"


def test_a_call_in_both_branches_does_not_double_the_work_at_each_level(focal):
    inner = "UPDATE shop BY main(., $w) FOR VIEW $w IN $v/v"
    program = f"REPLACE @on WITH $v/@on; IF $v/@on THEN {{ {inner} }} ELSE {{ {inner} }}"
    dtds = [
        f"<!ELEMENT {tag} ({tag}*)> <!ATTLIST {tag} on CDATA #IMPLIED>" for tag in ("v", "shop")
    ]
    view = focal(program, dtds[0], None, "<shop>" * 60 + "</shop>" * 60, source_dtd=dtds[1])
    assert view == "<v>" * 59 + "<v/>" + "</v>" * 59


def test_a_view_that_would_not_come_back_is_shown_where_it_differs(focal):
    dtd = "<!ELEMENT v EMPTY> <!ATTLIST v at CDATA #IMPLIED>"
    assert '"at", "*" would come back as "*"' in focal(
        "REPLACE IN n WITH $v/@at", dtd, '<v at=""/>'
    )
