"""Write the C table of HTML's named references: html_entities.py OUTPUT

Python carries the whole of the standard's table; libxml2 has only HTML 4's part of it.
"""

import sys
from html.entities import html5
from pathlib import Path


def main(output: str) -> None:
    lines = ['#include "xml/entity_references.h"', "const NamedReference html_references[] = {"]
    for name in sorted(html5):
        text = "".join(f"\\{byte:03o}" for byte in html5[name].encode())
        lines.append(f'    {{"{name}", "{text}"}},')
    lines += ["};", f"const size_t html_reference_count = {len(html5)};", ""]
    Path(output).write_text("\n".join(lines), encoding="utf-8")


if __name__ == "__main__":
    main(sys.argv[1])
