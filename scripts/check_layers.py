"""Refuse an include that goes against the layers, and a folder with too many C files.

The layers are the folders that meson.build lists after `sources = []`, in that order.
"""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from pathlib import Path

MOST_C_FILES = 20
# The command is a client of the public headers. It shares only two helpers for text.
CLI_MAY_USE = ("cli/", "focal/", "core/buffer.h", "core/suggestion.h")


def layers(root: Path) -> list[str]:
    listed = (root / "meson.build").read_text().split("sources = []\n")[1].split("\n\n")[0]
    return re.findall(r"subdir\('(\w+)'\)", listed)


def faults(root: Path) -> Iterator[str]:
    order = layers(root)
    allowed = {
        folder: ("focal/", *(f"{lower}/" for lower in order[: number + 1]))
        for number, folder in enumerate(order)
    }
    allowed |= {"cli": CLI_MAY_USE, "include": ("focal/",), "examples": ("focal/",)}
    counts: Counter[Path] = Counter()
    for folder, prefixes in allowed.items():
        for path in sorted((root / folder).rglob("*.[ch]")):
            name = path.relative_to(root)
            counts[name.parent] += path.suffix == ".c"
            for number, line in enumerate(path.read_text().splitlines(), 1):
                found = re.match(r'\s*#\s*include\s*"(.*?)"', line)
                if found and (not found[1].startswith(prefixes) or ".." in found[1]):
                    yield f"{name}:{number}: {folder}/ may not include {found[1]}"
    for parent, count in counts.items():
        if count > MOST_C_FILES:
            yield f"{parent}/ has {count} C files; split it, so that none has over {MOST_C_FILES}"


if __name__ == "__main__":
    top = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).parents[1]
    sys.exit("\n".join(faults(top)) or None)
