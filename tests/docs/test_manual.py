"""Runs the examples of the README and the manual, each page in a folder of its own.

A block's first line says what it is:
    ```LANGUAGE NAME   a file, which is written; a program's tests are run too
    ```focal, ```boom  part of a program, whose tests must pass
    ```xml, ```csv...  a document, which must be readable
    ```tree            a tree, which must be readable; after a document, it must be that one's tree
    ```sh              commands, which must succeed
    ```console         commands after `$ `, each followed by all that it prints; `...` is any text
    ```text            a synopsis or a set-up command, which is not run

Each command of a console block has a shell of its own, and must succeed if it prints nothing. The
folder starts with a copy of `examples`, and with the samples in it. Where two samples have one
name, a page gets the one from the folder that is named like the page.
"""

import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from command import FOCAL, NOW, ROOT, output

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
PROGRAMS = {"focal": "fcl", "boom": "boom"}
DOCUMENTS = ("xml", "html", "json", "csv", "vcard", "icalendar")
FOREIGN = ("GIT_", "XDG_", "FOCAL_PATH")


def blocks(page):
    return re.findall(r"^```([^\n]*)\n(.*?)^```$", page.read_text(), re.MULTILINE | re.DOTALL)


def shell(script, folder):
    environment = {
        **{name: value for name, value in os.environ.items() if not name.startswith(FOREIGN)},
        "PATH": f"{Path(FOCAL).parent}:{os.environ['PATH']}",
        "HOME": str(folder),
        "XDG_STATE_HOME": str(folder / "state"),
        "VISUAL": "true",
        "SOURCE_DATE_EPOCH": NOW,
    }
    options = dict(stdin=subprocess.DEVNULL, stdout=subprocess.PIPE, stderr=subprocess.STDOUT)
    return subprocess.run(
        ["bash", "-ec", script], cwd=folder, env=environment, text=True, **options
    )


def check_session(text, folder):
    assert text.startswith("$ "), f"a console block must start with a command:\n{text}"
    for step in re.split(r"^\$ ", text, flags=re.MULTILINE)[1:]:
        command, expected = re.match(r"((?:.*\\\n)*.*)\n((?s:.*))", step).groups()
        result = shell(command, folder)
        printed = result.stdout
        assert printed or result.returncode == 0, command
        pattern = ".*".join(map(re.escape, expected.rstrip().split("...")))
        assert re.fullmatch(pattern, printed.rstrip(), re.DOTALL), f"{command}\n{printed}"


def tree_of(text, *options):
    return output("run", "-e", "id", "get", "-", *options, input=text)


def check_block(heading, text, previous, folder):
    language, _, name = heading.partition(" ")
    if name or language in PROGRAMS:
        path = folder / (name or f"fragment.{PROGRAMS[language]}")
        path.write_text(text)
        if language in PROGRAMS:
            output("test", path.name, cwd=folder)
    elif language == "console":
        check_session(text, folder)
    elif language == "sh":
        result = shell(text, folder)
        assert result.returncode == 0, f"{text}\n{result.stdout}"
    elif language in DOCUMENTS:
        tree_of(text, "--format", language)
    elif language == "tree":
        tree = tree_of(text, "--format", "tree")
        assert previous[0] not in DOCUMENTS or tree == tree_of(previous[1], "--format", previous[0])
    else:
        assert language == "text", f"a block must say what it is:\n{text}"


@pytest.mark.parametrize(
    "page", [page for page in PAGES if blocks(page)], ids=lambda page: page.name
)
def test_the_examples_work(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    examples = ROOT / "examples"
    for sample in [*sorted(examples.glob("*/*")), *examples.glob(f"{page.stem}/*")]:
        if sample.suffix not in (".fcl", ".boom", ".c") and sample.is_file():
            shutil.copy(sample, tmp_path)
    previous = ("", "")
    for block in blocks(page):
        check_block(*block, previous, tmp_path)
        previous = block


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", prose):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"^#+ (.*)", path.read_text(), re.MULTILINE) if anchor else []
        slugs = [re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings]
        assert not anchor or anchor in slugs, f"{target}#{anchor}"


def test_the_examples_in_the_tables_of_string_lenses(tmp_path):
    page = (ROOT / "docs" / "strings.md").read_text().replace("\\|", "|")
    examples = re.findall(
        r'`(\([^`]*\.(?:get|put|create|canonize|choose) [^`]* = "[^`]*)` \|$', page, re.MULTILINE
    )
    (tmp_path / "tables.boom").write_text("".join(f"test {each}\n" for each in examples))
    assert len(examples) > 20
    assert (
        output("test", tmp_path / "tables.boom") == f"{len(examples)} passed, 0 failed\n".encode()
    )
