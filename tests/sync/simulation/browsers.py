"""Browsers, each with its own bookmark file."""

import html
import json
import re
from datetime import datetime, timezone
from xml.etree import ElementTree

from .records import ROOTS, Application, Malformed, read_record

COMMON = ["name", "url", "added", "parent"]


def read_tags(text):
    return tuple(sorted(text.split(","))) if text else ()


def assign(mapping, name, value):
    if value:
        mapping[name] = value
    else:
        mapping.pop(name, None)


class Browser(Application):
    separators = True

    def children(self, parent):
        return [record for record in self.records if record.parent == parent]


class Netscape(Browser):
    suffix = ".html"
    holds = frozenset([*COMMON, "note", "tags"])
    head = "<!DOCTYPE NETSCAPE-Bookmark-file-1>\n<TITLE>Bookmarks</TITLE>\n<H1>Bookmarks</H1>\n"
    token = re.compile(r'<(A|H3)((?:\s+[\w-]+="[^"]*")*)>([^<]*)</\1>|<DD>([^<]*)|<(HR|/?DL)\b')
    icon = "data:image/png;base64,"

    def restyle(self):
        self.indent = self.random.choice(["", "    ", "\t"])

    def parse(self, text):
        self.head = text[: text.index("<DL")]
        records, stack, opened = [], [], "menu"
        for tag, attributes, title, note, bare in self.token.findall(text):
            if bare == "DL":
                stack.append(opened)
            elif bare == "/DL":
                stack.pop()
            elif bare:
                records.append(read_record("separator", {}, {}, parent=stack[-1]))
            elif "PERSONAL_TOOLBAR_FOLDER" in attributes:
                opened = "toolbar"
            elif tag:
                opened = self.read(tag, attributes, title, stack[-1])
                records.append(opened)
            elif note.strip():
                records[-1].fields["note"] = html.unescape(note.strip())
        if stack:
            raise Malformed("a list has no end")
        return records

    def read(self, tag, attributes, title, parent):
        raw = {n: html.unescape(v) for n, v in re.findall(r'([\w-]+)="([^"]*)"', attributes)}
        fields = {"name": html.unescape(title), "url": raw.get("HREF")}
        fields.update(added=int(raw.get("ADD_DATE", 0)), tags=read_tags(raw.get("TAGS")))
        mark = raw.get("ICON", "").removeprefix(self.icon) or raw.get("DATA-MARK")
        kind = "link" if tag == "A" else "folder"
        return read_record(kind, fields, raw, mark=mark, parent=parent)

    def render(self):
        toolbar = ['<DT><H3 PERSONAL_TOOLBAR_FOLDER="true">Bookmarks Toolbar</H3>']
        lines = self.listing([*toolbar, *self.listing(self.lines("toolbar")), *self.lines("menu")])
        return self.head + "\n".join(lines) + "\n"

    def listing(self, lines):
        return ["<DL><p>", *(self.indent + line for line in lines), "</DL><p>"]

    def lines(self, parent):
        for record in self.children(parent):
            if record.kind == "separator":
                yield "<HR>"
                continue
            raw, fields = record.raw or {}, record.fields
            assign(raw, "HREF", fields.get("url"))
            assign(raw, "ADD_DATE", str(fields.get("added", "")))
            if read_tags(raw.get("TAGS")) != fields.get("tags", ()):
                assign(raw, "TAGS", ",".join(fields.get("tags", ())))
            if record.kind == "link":
                assign(raw, "ICON", record.mark and self.icon + record.mark)
            else:
                assign(raw, "DATA-MARK", record.mark)
            tag = "A" if record.kind == "link" else "H3"
            attributes = "".join(f' {name}="{html.escape(value)}"' for name, value in raw.items())
            yield f"<DT><{tag}{attributes}>{html.escape(fields['name'])}</{tag}>"
            if "note" in fields:
                yield f"<DD>{html.escape(fields['note'])}"
            if record.kind == "folder":
                yield from self.listing(self.lines(record))


class JsonBrowser(Browser):
    identified = True

    def restyle(self):
        self.indent = self.random.choice([None, 3])
        self.ascii = self.random.random() < 0.3

    def parse(self, text):
        self.document = json.loads(text)
        records = []
        for name, root in self.roots().items():
            if name not in ROOTS and root.get("children"):
                raise Malformed(f"the root {name} is not empty", "wrong value")
            records += self.walk(root, name)
        numbers = [record.raw["id"] for record in records]
        if len(set(numbers)) != len(numbers):
            raise Malformed("an id is repeated", "doubled identifier")
        return records

    def walk(self, node, parent):
        for child in node.get("children", []):
            kind, fields, mark = self.read(child)
            guid = child.get("guid")
            record = read_record(kind, fields, child, identifier=guid, mark=mark, parent=parent)
            yield record
            yield from self.walk(child, record)

    def renew_identifiers(self):
        super().renew_identifiers()
        for record in self.records:
            (record.raw or {}).pop("id", None)

    def render(self):
        used = [int(record.raw.get("id", 0)) for record in self.records if record.raw]
        self.highest = max([self.highest, *used])
        for name in ROOTS:
            self.roots()[name]["children"] = self.nodes(name)
        return json.dumps(self.document, indent=self.indent, ensure_ascii=self.ascii)

    def nodes(self, parent):
        nodes = []
        for index, record in enumerate(self.children(parent)):
            node = record.raw = record.raw or {}
            if "id" not in node:
                self.highest += 1
                node["id"] = self.number(self.highest)
            assign(node, "guid", record.identifier)
            self.write(node, record, index)
            if record.kind == "folder":
                node["children"] = self.nodes(record)
            nodes.append(node)
        return nodes


class Chromium(JsonBrowser):
    suffix = ""
    holds = frozenset(COMMON)
    exports = ("strip", "renew")
    separators = False
    number = str
    highest = 3
    epoch = 11644473600

    def __init__(self, stem, random):
        super().__init__(stem, random)
        names = {"bookmark_bar": "Bookmarks bar", "other": "Other bookmarks", "synced": "Mobile"}
        roots = {
            root: {"children": [], "id": str(number), "name": name, "type": "folder"}
            for number, (root, name) in enumerate(names.items(), 1)
        }
        self.document = {"roots": roots, "version": 1}

    def roots(self):
        names = {"bookmark_bar": "toolbar", "other": "menu"}
        return {names.get(name, name): root for name, root in self.document["roots"].items()}

    def read(self, node):
        added = max(0, int(node.get("date_added", 0)) // 10**6 - self.epoch)
        fields = {"name": node["name"], "url": node.get("url"), "added": added}
        kind = "link" if node["type"] == "url" else "folder"
        return kind, fields, node.get("meta_info", {}).get("mark")

    def write(self, node, record, index):
        node.update(name=record.fields["name"], type="url" if record.kind == "link" else "folder")
        assign(node, "url", record.fields.get("url"))
        assign(node, "meta_info", record.mark and {"mark": record.mark})
        if "added" in record.edited():
            node["date_added"] = str((record.fields["added"] + self.epoch) * 10**6)


class Firefox(JsonBrowser):
    suffix = ".json"
    holds = frozenset([*COMMON, "tags"])
    exports = ("renew",)
    number = int
    highest = 5
    types = {
        "link": {"typeCode": 1, "type": "text/x-moz-place"},
        "folder": {"typeCode": 2, "type": "text/x-moz-place-container"},
        "separator": {"typeCode": 3, "type": "text/x-moz-place-separator"},
    }

    def __init__(self, stem, random):
        super().__init__(stem, random)
        names = {
            "root": "placesRoot",
            "menu": "bookmarksMenuFolder",
            "toolbar": "toolbarFolder",
            "unfiled": "unfiledBookmarksFolder",
            "mobile": "mobileFolder",
        }
        self.document, *roots = [
            {"guid": name.ljust(12, "_"), "title": name, "index": max(0, at - 1), "id": at + 1}
            | self.types["folder"]
            | {"root": role}
            for at, (name, role) in enumerate(names.items())
        ]
        self.document.update(title="", children=roots)

    def new_identifier(self, record):
        return f"{self.random.getrandbits(48):012x}"

    def roots(self):
        return {root["guid"].rstrip("_"): root for root in self.document["children"]}

    def read(self, node):
        kind = next(kind for kind, known in self.types.items() if known["type"] == node["type"])
        if kind == "separator":
            return kind, {}, None
        fields = {
            "name": node["title"],
            "url": node.get("uri"),
            "tags": read_tags(node.get("tags")),
        }
        fields["added"] = node.get("dateAdded", 0) // 10**6
        return kind, fields, node.get("annos", [{}])[0].get("value")

    def write(self, node, record, index):
        node.update(self.types[record.kind], title=record.fields.get("name", ""), index=index)
        assign(node, "uri", record.fields.get("url"))
        assign(node, "tags", ",".join(record.fields.get("tags", ())))
        assign(node, "annos", record.mark and [{"name": "example/mark", "value": record.mark}])
        if "added" in record.edited():
            node["dateAdded"] = record.fields["added"] * 10**6


class Xbel(Browser):
    suffix = ".xbel"
    holds = frozenset([*COMMON, "note"])
    kinds = {"bookmark": "link", "folder": "folder", "separator": "separator"}

    def restyle(self):
        self.indent = self.random.choice(["", " ", "    "])

    def parse(self, text):
        return list(self.walk(ElementTree.fromstring(text), "menu"))

    def walk(self, element, parent):
        for child in element:
            if child.get("toolbar") == "yes":
                yield from self.walk(child, "toolbar")
            elif child.tag in self.kinds:
                fields = {"name": child.findtext("title"), "note": child.findtext("desc")}
                fields["url"] = child.get("href")
                if child.get("added"):
                    fields["added"] = int(datetime.fromisoformat(child.get("added")).timestamp())
                mark = child.findtext("info/metadata")
                record = read_record(self.kinds[child.tag], fields, child, mark=mark, parent=parent)
                yield record
                yield from self.walk(child, record)

    def render(self):
        top = ElementTree.Element("xbel", version="1.0")
        toolbar = ElementTree.SubElement(top, "folder", toolbar="yes")
        ElementTree.SubElement(toolbar, "title").text = "Toolbar"
        toolbar.extend(self.elements("toolbar"))
        top.extend(self.elements("menu"))
        ElementTree.indent(top, self.indent)
        return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(top, "unicode")}\n'

    def elements(self, parent):
        return [self.element(record) for record in self.children(parent)]

    def element(self, record):
        tag = next(tag for tag, kind in self.kinds.items() if kind == record.kind)
        old = ElementTree.Element(tag) if record.raw is None else record.raw
        element, fields = ElementTree.Element(tag, old.attrib), record.fields
        assign(element.attrib, "href", fields.get("url"))
        if "added" in fields:
            added = datetime.fromtimestamp(fields["added"], timezone.utc)
            element.set("added", f"{added:%Y-%m-%dT%H:%M:%SZ}")
        if "name" in fields:
            ElementTree.SubElement(element, "title").text = fields["name"]
        if record.mark and old.find("info") is None:
            info = ElementTree.SubElement(element, "info")
            ElementTree.SubElement(info, "metadata", owner="https://example.org").text = record.mark
        element.extend(part for part in old if part.tag not in ("title", "desc", *self.kinds))
        if "note" in fields:
            ElementTree.SubElement(element, "desc").text = fields["note"]
        element.extend(self.elements(record))
        return element
