"""Keep only the public names in a static library: hide_private_symbols.py INPUT OUTPUT COMPILER...

Hidden names are still global in an archive, where they would clash with a program's own."""

import os
import subprocess
import sys
from pathlib import Path


def main(library: str, output: str, *compiler: str) -> None:
    whole = Path(output).with_suffix(".o")
    Path(output).unlink(missing_ok=True)
    steps: list[list[str | Path]] = [
        [*compiler, "-r", "-nostdlib", "-o", whole, "-Wl,--whole-archive", library],
        [os.environ.get("OBJCOPY", "objcopy"), "--localize-hidden", whole],
        [os.environ.get("AR", "ar"), "rcsD", output, whole],
    ]
    for step in steps:
        subprocess.run(step, check=True)
    whole.unlink()


if __name__ == "__main__":
    main(*sys.argv[1:])
