"""Random edits to JSON documents and to files in tree notation."""

import json

import pytest
from hostile import CONTROLS, HOSTILE
from random_edits import Format, Record, check_random_edits


class Brackets(Format):
    strings = HOSTILE + CONTROLS
    colon = ":"
    fewest_children = 0

    def __init__(self, random):
        super().__init__(random)
        self.line_end = random.choice(["\n", "\r\n"])
        self.layout = random.choice(["minified", "indented", "ragged"])
        self.encoding = random.choice(["utf-8", "utf-8", "utf-8-sig", "utf-16"])

    def space(self, depth):
        if self.layout == "ragged":
            return self.random.choice(["", " ", "\t", self.line_end])
        return self.line_end + "  " * depth if self.layout == "indented" else ""

    def scalar(self):
        value = self.unique("s") + self.string()
        return Record("string", value=value, head='"', gaps=[self.quote(value)[1:-1]], tail='"')

    def loose_span(self, record):
        return record.span

    def member(self, depth):
        name = self.unique("k") + self.random.choice(["", self.string()])
        colon = self.random.choice(["", " "]) + self.colon + self.random.choice(["", " "])
        return Record("member", name, None, [self.value(depth)], self.quote(name), [colon, ""])

    def container(self, kind, depth):
        make = self.member if kind == "object" else self.value
        children = [make(depth + 1) for _ in range(self.random.randint(self.fewest_children, 4))]
        commas = ["," + self.space(depth + 1) for _ in children[1:]]
        gaps = [self.space(depth + 1), *commas, self.space(depth)] if children else [""]
        head, tail = "{}" if kind == "object" else "[]"
        return Record(kind, None, None, children, head, gaps, tail)

    def value(self, depth):
        if self.random.random() < depth / 3:
            return self.scalar()
        return self.container(self.random.choice(["array", "object"]), depth)

    def document(self):
        return Record("file", children=[self.value(0)], gaps=[self.space(0), self.space(0)])

    def new_child(self, parent):
        make = {"array": self.value, "object": self.member}.get(parent.kind)
        return make and make(2)

    def tagged(self, kind, content):
        return content

    def tree(self, record):
        if record.kind in ("file", "member"):
            return self.tree(record.children[0])
        if record.kind == "array":
            return self.tagged("array", [self.tree(child) for child in record.children])
        if record.kind == "object":
            return self.tagged("object", {c.name: self.tree(c) for c in record.children})
        return self.tagged(record.kind, record.name if record.value is None else record.value)


class Json(Brackets):
    extension = ".json"

    def quote(self, text):
        return json.dumps(text, ensure_ascii=self.random.random() < 0.5)

    def scalar(self):
        if self.random.random() < 0.7:
            return super().scalar()
        number = self.unique("")[:-1] + self.random.choice(["", ".50", "E+2"])
        return Record("number", number, head=number)

    def tagged(self, kind, content):
        return {kind: content}

    def agrees(self, data, tree):
        def tag(value):
            if isinstance(value, list):
                return {"array": [tag(item) for item in value]}
            if isinstance(value, dict):
                return {"object": {key: tag(item) for key, item in value.items()}}
            return {"string": value} if isinstance(value, str) else {"number": value.decode()}

        assert tag(json.loads(data, parse_int=str.encode, parse_float=str.encode)) == tree


class TreeNotation(Brackets):
    extension = ".tree"
    colon = "="
    fewest_children = 1  # [] and {} are equal trees here
    comment_pattern = r"\(\*.*?\*\)"

    def space(self, depth):
        return super().space(depth) + (self.unique("(* , ") + " *)") * (self.random.random() < 0.1)

    def quote(self, text):
        return '"' + "".join(c if c.isalnum() else f"\\u{{{ord(c):X}}}" for c in text) + '"'

    def agrees(self, data, tree):
        """Nothing else reads this notation."""


@pytest.mark.parametrize("format", [Json, TreeNotation])
def test_random_edits(format, tmp_path):
    check_random_edits(format, 120, tmp_path)
