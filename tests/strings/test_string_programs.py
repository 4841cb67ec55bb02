"""The programs of this folder, and those of examples/strings on their samples."""

from pathlib import Path

import pytest
from command import ROOT, output

EXAMPLES = ROOT / "examples" / "strings"
PROGRAMS = sorted([*Path(__file__).parent.glob("*.boom"), *EXAMPLES.glob("*.boom")])
SAMPLES = {"composers": "composers.txt", "wiki": "wiki.txt", "bibtex": "bibtex.bib"}
BIBTEX, ENTRIES = EXAMPLES / "bibtex.boom", EXAMPLES / "bibtex.bib"


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda path: path.name)
def test_a_program_passes_its_tests(program):
    lines = program.read_text(encoding="utf-8").splitlines()
    count = sum(line.startswith("test ") for line in lines)
    assert count and output("test", program) == f"{count} passed, 0 failed\n".encode()


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_goes_there_and_back(name):
    program, sample = EXAMPLES / f"{name}.boom", EXAMPLES / SAMPLES[name]
    view = output("run", program, "get", sample)
    assert output("run", program, "put", "-", sample, input=view) == sample.read_bytes()


def test_an_edit_of_ris_changes_only_its_own_bytes():
    view = output("run", BIBTEX, "get", ENTRIES)
    view = view.replace(b"EP  - 118", b"EP  - 120").replace(b"Twice", b"Thrice")
    view = view.replace(b"SP  - 7", b"AU  - Roe, Al\nSP  - 7")
    expected = ENTRIES.read_bytes().replace(b"--118", b"--120").replace(b"Twice", b"Thrice")
    expected = expected.replace(b'Lindqvist"', b'Lindqvist and Roe, Al"')
    assert output("run", BIBTEX, "put", "-", ENTRIES, input=view) == expected


def test_reordered_records_keep_their_hidden_fields():
    records = output("run", BIBTEX, "get", ENTRIES).split(b"\n\n")[:-1]
    view = b"".join(record + b"\n\n" for record in reversed(records))
    result = output("run", BIBTEX, "put", "-", ENTRIES, input=view)
    assert result.index(b"tanabe88") < result.index(b"lindqvist:21") < result.index(b"okoro2019")
    assert sorted(result.splitlines()) == sorted(ENTRIES.read_bytes().splitlines())


def test_text_is_implied_wherever_a_string_lens_reads_the_file():
    sample = EXAMPLES / "composers.txt"
    assert output("diff", "composers.boom", sample, sample) == b""
    first = output("run", "composers.boom", "get", sample).splitlines()[0]
    assert (
        output("run", "-e", 'Composers.main; split "\\n"; hd []', "get", sample)
        == b'"%s"\n' % first
    )
