"""Write the man page: man_page.py FOCAL TEMPLATE OUTPUT

Its commands and options are those of `FOCAL --help`, so the two cannot disagree."""

import re
import subprocess
import sys
from pathlib import Path
from string import Template


def escaped(text: str) -> str:
    return text.replace("\\", r"\e").replace("-", r"\-")


def entries(help_text: str, start: str) -> str:
    rows = re.findall(rf"^  ({start}.*?)  +(.*)$", help_text, re.MULTILINE)
    return "\n".join(
        f".TP\n.B {escaped(name)}\n{escaped(meaning[0].upper() + meaning[1:])}."
        for name, meaning in rows
    )


def main(focal: str, template: str, output: str) -> None:
    help_text, version = (
        subprocess.check_output([Path(focal).resolve(), option], text=True)
        for option in ("--help", "--version")
    )
    page = Template(Path(template).read_text(encoding="utf-8")).substitute(
        version=version.strip(),
        commands=entries(help_text, "focal "),
        options=entries(help_text, "-"),
    )
    Path(output).write_text(page, encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
