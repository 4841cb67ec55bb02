"""Every standard name is listed in lenses.md, and used under the same heading in examples.md."""

import re

import pytest
from command import ROOT, run

NAME = r"[A-Za-z_][\w.]*"
MODULES = ("Prelude", "Xml", "Json", "Csv", "Plist")


def sections(page):
    parts = re.split(r"^#+ (.*)\n", (ROOT / "docs" / page).read_text(), flags=re.MULTILINE)
    return dict(zip(parts[1::2], parts[2::2]))


def listed_in(section):
    """The first word of each form in the first column of a table of names."""
    tables = re.findall(r"^\| (?:Lens|Matcher|Name) \|.*\n((?:\|.*\n)+)", section, re.MULTILINE)
    cells = re.findall(r"^\| (.*?) \|", "".join(tables), re.MULTILINE)
    forms = [form for cell in cells for form in re.findall(r"`(.*?)`", cell)]
    return [re.match(NAME, form)[0] for form in forms if form != "l; k"]


def used_in(section):
    """The words of the programs, less their texts and comments, and those of -e expressions."""
    programs = "".join(re.findall(r"^```focal\n(.*?)^```", section, re.MULTILINE | re.DOTALL))
    expressions = " ".join(re.findall(r" -e[\s\\]+'(.*?)'", section))
    code = re.sub(r'"(?:\\.|[^"\\])*"|\(\*.*?\*\)', " ", programs + expressions, flags=re.DOTALL)
    return set(re.findall(NAME, code))


def built_in():
    source = (ROOT / "lang" / "builtins.c").read_text()
    rows = re.findall(r'^ +X\((\w+), "', source, re.MULTILINE)
    return rows + re.findall(r'define\(cx, module, "(\w+)"', source)


def defined_in(module):
    source = (ROOT / "lang" / "library" / f"{module.lower()}.fcl").read_text()
    public = re.sub(r"^module Tests =.*?^end$", "", source, flags=re.MULTILINE | re.DOTALL)
    names = re.findall(r"^(?:let|schema|and) (\w+)", public, re.MULTILINE)
    return names if module == "Prelude" else [f"{module}.{name}" for name in names]


LISTED = {heading: listed_in(text) for heading, text in sections("lenses.md").items()}
ALL_LISTED = {name for names in LISTED.values() for name in names}


@pytest.mark.parametrize("module", ["C", *MODULES])
def test_every_standard_name_is_listed(module):
    names = built_in() if module == "C" else defined_in(module)
    assert names and not set(names) - ALL_LISTED


def test_every_listed_name_is_defined(tmp_path):
    program = tmp_path / "names.fcl"
    program.write_text("".join(f"let n{i} = {name}\n" for i, name in enumerate(sorted(ALL_LISTED))))
    result = run("test", program)
    assert result.returncode == 0, result.stderr.decode()


@pytest.mark.parametrize("heading", [heading for heading in LISTED if LISTED[heading]])
def test_every_listed_name_has_an_example(heading):
    assert not set(LISTED[heading]) - used_in(sections("examples.md")[heading])
