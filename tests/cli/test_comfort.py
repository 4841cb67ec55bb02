"""What helps while writing a lens: traces, suggestions, progress, completion and highlighting."""

import os
import pty
import select
import subprocess

import pytest
from command import FOCAL, ROOT, output, refusal, run

PACKAGING = ROOT / "packaging"
LENS = 'hoist "a"; plunge "b"'


def test_a_trace_of_a_get_shows_each_step():
    assert run(
        "run", "-e", LENS, "get", "-", "--trace", "--format=tree", input='{a = "1"}'
    ).stderr.decode().splitlines() == [
        '-e:1: before hoist "a": {a = "1"}',
        '-e:1: after hoist "a": "1"',
        '-e:1: after plunge "b": {b = "1"}',
    ]


def test_a_trace_of_a_put_goes_backwards_and_only_once(tmp_path):
    (tmp_path / "s.tree").write_text('{a = "1"}')
    result = run("run", "-e", LENS, "put", "-", tmp_path / "s.tree", "--trace", input='{b = "2"}')
    assert result.stderr.decode().splitlines() == [
        '-e:1: before plunge "b": {b = "2"}',
        '-e:1: after plunge "b": "2"',
        '-e:1: after hoist "a": {a = "2"}',
    ]


def test_a_trace_stays_out_of_the_library_and_is_off_for_the_public():
    arguments = ["run", "-e", 'hoist "a"; Xml.text', "get", "-", "--trace"]
    assert len(run(*arguments, input="<a>secret</a>").stderr.splitlines()) == 3
    assert run(*arguments, "--clearance=Public,Trusted", input="<a>secret</a>").stderr == b""


@pytest.mark.parametrize(
    "words, hint",
    [
        (["snyc"], 'did you mean "sync"?'),
        (["get", "x"], 'did you mean "run PROGRAM get"?'),
        (["run", "p.fcl", "gte", "x"], 'did you mean "get"?'),
        (["run", "--veiw=json"], 'did you mean "--view"?'),
        (["run", "bookmarks", "get", "x"], "did you mean bookmarks.fcl?"),
        (["run", "-e", 'hoits "a"', "get", "x"], 'did you mean "hoist"?'),
        (["run", "-e", "hoist shelves", "get", "x"], "a text needs double quotes"),
        (["run", "-e", 'filter ["a"] {}', "get", "x"], "a set of names is written in braces"),
        (["run", "paper.fcl", "--lens=lnik", "get", "x"], 'did you mean "link"?'),
        (["schema", ROOT / "examples/biflux/pom.xml"], "is an XML document, and not a DTD"),
    ],
)
def test_a_slip_gets_a_hint(words, hint):
    assert hint in refusal(*words)


def test_a_view_saved_as_json_is_json(tmp_path):
    output(
        "run", "-e", "id", "get", "-", "--format=tree", "-o", tmp_path / "v.json", input='{a = "1"}'
    )
    assert (tmp_path / "v.json").read_text() == '{"a": "1"}\n'


def test_long_work_shows_progress_on_a_terminal_and_wipes_it(tmp_path):
    slow = tmp_path / "slow.tree"
    os.mkfifo(slow)
    screen, terminal = pty.openpty()
    command = [FOCAL, "run", "-e", "id", "get", slow]
    environment = {**os.environ, "TERM": "xterm"}
    process = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=terminal, env=environment)
    shown = b""
    while not shown.endswith(b" s") and select.select([screen], [], [], 60)[0]:
        shown += os.read(screen, 100)
    slow.write_text('"done"')
    assert process.communicate()[0] == b'"done"\n'
    assert shown.startswith(b"\r\033[Kreading... 1 s")
    assert os.read(screen, 1000).endswith(b"\r\033[K")


SHELLS = {
    "bash": 'source "$0/completion.sh"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); _focal "$1"\n'
    'echo "${COMPREPLY[@]}"',
    "zsh": 'words=("$@"); CURRENT=$#; PREFIX=$words[-1]; _files() {}\n'
    'compadd() { echo ${(M)choices:#$PREFIX*} }; source "$0/completion.zsh"',
}


@pytest.mark.parametrize("shell", SHELLS)
@pytest.mark.parametrize(
    "words, choices",
    [
        (["c"], "convert check"),
        (["run", "p", "p"], "put"),
        (["--dr"], "--dry-run"),
        (["--view", "j"], "json"),
    ],
)
def test_completion(shell, words, choices):
    command = [shell, "-c", SHELLS[shell], PACKAGING, FOCAL, *words]
    assert subprocess.check_output(command, text=True).strip() == choices


@pytest.mark.parametrize(
    "name, line, groups",
    [
        (
            "a.fcl",
            'let a-in "\\"let" (* (* *) x *)',
            {1: "Keyword", 7: "", 14: "String", 27: "Comment"},
        ),
        ("a.boom", 'match ["] A', {1: "Keyword", 8: "String", 11: "Type"}),
        ("a.bx", "KEEP $a' s:b (: c :)", {1: "Keyword", 8: "Variable", 10: "Type", 17: "Comment"}),
    ],
)
def test_vim_highlights(tmp_path, name, line, groups):
    (tmp_path / name).write_text(line)
    names = f"map({list(groups)}, 'synIDattr(synID(1, v:val, 0), \"name\")')"
    setup = f"set nocompatible runtimepath^={PACKAGING / 'vim'} | syntax on"
    command = ["vim", "-esn", "-u", "NONE", "-i", "NONE", "--cmd", setup, name]
    subprocess.run(
        [*command, "-c", f"call writefile({names}, 'groups') | quit"], cwd=tmp_path, check=True
    )
    found = (tmp_path / "groups").read_text().replace("focal", "").replace("biflux", "")
    assert found.splitlines() == list(groups.values())
