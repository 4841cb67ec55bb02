"""What the benchmark's groups share: the inputs, and the commands that run on them."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Any

from inputs import generate
from measure import Command, output_of

BENCH = Path(__file__).resolve().parent
FOCAL = BENCH.parent / "build" / "focal"


class Workspace:
    """The inputs, each made once."""

    def __init__(self, folder: Path, rounds: int) -> None:
        self.folder = folder
        self.rounds = rounds

    def source(self, shape: str, count: int) -> Path:
        extension = {"netscape": "html", "composers": "txt", "cards": "vcf"}.get(shape, "xml")
        path = self.folder / f"{shape}-{count}.{extension}"
        if not path.exists():
            path.write_bytes(generate(shape, count))
        return path

    def put(self, program: str | Path, source: Path, edit: Callable[[Any], None]) -> Command:
        """A put of the edited view, which has been seen to give that view back."""
        view = json.loads(output_of(get(program, source)))
        edit(view)
        path = self.folder / f"{source.stem}-{edit.__name__}.json"
        path.write_text(json.dumps(view, ensure_ascii=False), encoding="utf-8")
        command: Command = [FOCAL, "run", program, "put", path, source]
        result = source.with_stem("result")
        result.write_bytes(output_of(command))
        require(json.loads(output_of(get(program, result))) == view, "a put lost its edit")
        return command


def require(condition: bool, complaint: str) -> None:
    if not condition:
        raise SystemExit(complaint)


def get(program: str | Path, source: Path) -> Command:
    return [FOCAL, "run", program, "get", source, "--view", "json"]


def stylesheet(name: str) -> Path:
    """The shared one, which the targets were set with, where it is present."""
    shared = BENCH.parents[1] / "shared" / "bench" / name
    return shared if shared.exists() else BENCH / name
