import pytest
from command import get, output, refusal

XSD = """<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema">{}</xs:schema>"""
ELEMENT = """<xs:element name="r"><xs:complexType><xs:sequence>
  <xs:element name="a" type="xs:string"/></xs:sequence></xs:complexType></xs:element>"""
SCHEMAS = {
    "r.dtd": "<!ELEMENT r (a)> <!ELEMENT a (#PCDATA)>",
    "r.xsd": XSD.format(ELEMENT),
    "r.rng": """<element name="r" xmlns="http://relaxng.org/ns/structure/1.0">
                  <element name="a"><text/></element></element>""",
}
LENS = 'hoist "r"; Xml.children'


@pytest.fixture
def folder(tmp_path):
    # libxml2 takes a path for a URI.
    tmp_path = tmp_path / "a b é%41#"
    tmp_path.mkdir()
    for name, text in SCHEMAS.items():
        (tmp_path / name).write_text(text)
    (tmp_path / "good.xml").write_text("<r>\n<a>x</a>\n</r>")
    (tmp_path / "bad.xml").write_text("<r>\n<a>x</a>\n<b/>\n</r>")
    return tmp_path


@pytest.mark.parametrize("schema", SCHEMAS)
def test_source_and_result_are_both_checked(folder, schema):
    options = ["-e", LENS, "--validate", schema]
    assert b"PCDATA" in output("run", *options, "get", "good.xml", cwd=folder)
    assert get(LENS, folder / "good.xml", "--validate", folder / schema)
    message = refusal("run", *options, "get", "bad.xml", cwd=folder)
    assert f"not valid under {schema}" in message and "in bad.xml:" in message
    emptied = output(
        "run", *options, "put", "-", "good.xml", input='[{a = {"*" = []}}]', cwd=folder
    )
    assert emptied == b"<r>\n<a></a>\n</r>"
    assert "in the result:" in refusal(
        "run", *options, "put", "-", "good.xml", "-i", input="[]", cwd=folder
    )
    assert (folder / "good.xml").read_text() == "<r>\n<a>x</a>\n</r>"


def test_a_schema_may_include_local_files_and_no_others(folder):
    including = folder / "including.xsd"
    including.write_text(XSD.format('<xs:include schemaLocation="r.xsd"/>'))
    assert get(LENS, folder / "good.xml", "--validate", including)
    including.write_text(XSD.format('<xs:include schemaLocation="unknown://nowhere/r.xsd"/>'))
    message = refusal("run", "-e", LENS, "get", folder / "good.xml", "--validate", including)
    assert "nothing is fetched" in message


def test_the_document_loads_nothing(folder):
    (folder / "outside.xml").write_text("<b/>")
    (folder / "d.xml").write_text(
        '<!DOCTYPE r [<!ENTITY e SYSTEM "outside.xml">]><r><a>&e;</a></r>'
    )
    view = get(LENS, folder / "d.xml", "--validate", folder / "r.dtd")
    assert view == [{"a": {"*": [{"PCDATA": "&e;"}]}}]


def test_a_broken_or_missing_schema_is_named(folder):
    (folder / "broken.dtd").write_text("<!ELEMENT r (a>")
    arguments = ["run", "-e", LENS, "get", "good.xml", "--validate"]
    assert "cannot use the schema broken.dtd" in refusal(*arguments, "broken.dtd", cwd=folder)
    assert "cannot read absent.dtd" in refusal(*arguments, "absent.dtd", cwd=folder)
