"""The line syntax that vCard and iCalendar share."""

import re
from typing import NamedTuple

from .records import Malformed

LINE = re.compile(r'((?:[\w-]+\.)?)([\w-]+)((?:;(?:"[^"]*"|[^":])*)?):(.*)')


class Line(NamedTuple):
    name: str
    value: str
    parameters: str = ""
    group: str = ""

    def parameter(self, name):
        found = re.search(f';{name}=("[^"]*"|[^;]*)', self.parameters, re.IGNORECASE)
        return found and found[1].strip('"')


class Component:
    def __init__(self, name, lines=()):
        self.name = name
        self.lines = list(lines)
        self.children = []

    def all(self, name):
        return [line for line in self.lines if line.name == name]

    def one(self, name):
        lines = self.all(name)
        if len(lines) > 1:
            raise Malformed(f"{name} is repeated: {lines}", "doubled property")
        return lines[0] if lines else None

    def text(self, name):
        line = self.one(name)
        return line and unescape(line.value)

    def replace(self, old, new):
        """Puts the new lines where the first of the old ones stood."""
        at = self.lines.index(old[0]) if old else len(self.lines)
        self.lines = [line for line in self.lines if line not in old]
        self.lines[at:at] = new

    def set(self, name, value):
        old = self.all(name)
        line = old[0] if old else Line(name, "")
        self.replace(old, [line._replace(value=value)] if value else [])

    def render(self, width, end):
        parts = [f"BEGIN:{self.name}{end}"]
        for line in self.lines:
            text = f"{line.group}{line.name}{line.parameters}:{line.value}"
            pieces = [text[at : at + width] for at in range(0, len(text), width)]
            parts.append(f"{end} ".join(pieces) + end)
        parts += [child.render(width, end) for child in self.children]
        return "".join(parts) + f"END:{self.name}{end}"


def parse(text):
    stack = [Component("")]
    for row in filter(None, re.split(r"\r?\n", re.sub(r"\r?\n[ \t]", "", text))):
        found = LINE.fullmatch(row)
        if not found:
            raise Malformed(f"not a content line: {row}")
        group, name, parameters, value = found.groups()
        if name == "BEGIN":
            stack[-1].children.append(Component(value))
            stack.append(stack[-1].children[-1])
        elif name == "END":
            if stack.pop().name != value:
                raise Malformed(f"{row} ends nothing")
        else:
            stack[-1].lines.append(Line(name.upper(), value, parameters, group))
    if len(stack) != 1:
        raise Malformed(f"{stack[-1].name} has no end")
    return stack[0].children


def escape(text):
    return re.sub(r"([\\,;])", r"\\\1", text or "").replace("\n", "\\n")


def unescape(text):
    return re.sub(r"\\(.)", lambda found: "\n" if found[1] in "nN" else found[1], text)
