import subprocess
import sys

import pytest
from command import ROOT


def check(folder):
    script = ROOT / "scripts" / "check_layers.py"
    return subprocess.run([sys.executable, script, folder], capture_output=True, text=True)


def project(folder, files):
    (folder / "meson.build").write_text("sources = []\nsubdir('core')\nsubdir('trees')\n\n")
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def test_the_project_keeps_its_layers():
    result = check(ROOT)
    assert (result.returncode, result.stderr) == (0, "")


@pytest.mark.parametrize(
    "name, header",
    [
        ("core/a.c", "trees/tree.h"),
        ("core/inner/a.h", "core/../trees/tree.h"),
        ("cli/a.c", "core/arena.h"),
    ],
)
def test_an_include_against_the_layers_is_refused(tmp_path, name, header):
    result = check(project(tmp_path, {name: f'#include "{header}"\n'}))
    assert result.returncode == 1 and f"{name}:1:" in result.stderr


def test_a_crowded_folder_is_refused(tmp_path):
    result = check(project(tmp_path, {f"trees/{n}.c": "" for n in range(21)}))
    assert result.returncode == 1 and "trees/ has 21 C files" in result.stderr
