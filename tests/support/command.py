"""Running the focal command under test."""

import csv
import json
import os
import subprocess
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
FOCAL = os.environ.get("FOCAL", str(ROOT / "build" / "focal"))
SANITIZED = "FOCAL_SANITIZED" in os.environ
NOW = "1800000000"


def run(*arguments, input=b"", env=None, **options):
    """The finished process, whatever its status, so long as it did not crash."""
    environment = {**os.environ, "SOURCE_DATE_EPOCH": NOW, **(env or {})}
    data = input.encode() if isinstance(input, str) else input
    command = [FOCAL, *map(str, arguments)]
    result = subprocess.run(command, input=data, capture_output=True, env=environment, **options)
    assert result.returncode in (0, 1, 2), result.stderr.decode(errors="replace")
    assert b"Sanitizer" not in result.stderr and b"runtime error" not in result.stderr
    return result


def output(*arguments, **options):
    """The standard output of a command that must succeed."""
    result = run(*arguments, **options)
    assert result.returncode == 0, result.stderr.decode(errors="replace")
    return result.stdout


def refusal(*arguments, **options):
    """The message of a command that must fail with status 2 and no output."""
    result = run(*arguments, **options)
    assert (result.returncode, result.stdout) == (2, b"")
    return result.stderr.decode()


def lens_arguments(lens):
    """A program's file name, or else an expression."""
    return [lens] if str(lens).endswith((".fcl", ".boom", ".bx")) else ["-e", lens]


def get(lens, source, *options):
    return json.loads(output("run", *lens_arguments(lens), "get", source, "--view=json", *options))


def put(lens, view, source, *options):
    return output(
        "run", *lens_arguments(lens), "put", "-", source, *options, input=json.dumps(view)
    )


def samples(prefix):
    """(path, record count) of each shared sample under the prefix; none if they are absent."""
    manifest = SHARED / "samples" / "MANIFEST.tsv"
    if not manifest.exists():
        return []
    with manifest.open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))
    chosen = [row for row in rows if row["file"].startswith(prefix)]
    return [(manifest.parent / row["file"], int(row["records"])) for row in chosen]
