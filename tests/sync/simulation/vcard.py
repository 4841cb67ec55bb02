"""An address book that keeps a vCard file."""

from . import contentlines
from .contentlines import Component, Line, escape
from .records import Application, Malformed, phone_digits, read_record, spell_phone

TEXTS = {"organisation": "ORG", "title": "TITLE", "note": "NOTE", "badge": "X-BADGE"}
PHONES = ("cell", "home", "work")


def phone_type(line):
    return next((kind for kind in PHONES if kind in line.parameters.lower()), "untyped phone")


def read_card(card):
    parts = card.one("N")
    if not parts:
        raise Malformed(f"{card.text('FN')} has no N")
    family, given = parts.value.split(";")[:2]
    fields = {name: card.text(spelling) for name, spelling in TEXTS.items()}
    fields["name"] = f"{given} {family}"
    if card.text("FN") != fields["name"]:
        raise Malformed(f"FN is {card.text('FN')} beside N {parts.value}", "stale full name")
    fields["birthday"] = (card.text("BDAY") or "").replace("-", "")
    fields["photo"] = (card.text("PHOTO") or "").rpartition(",")[2]
    fields["emails"] = tuple(sorted(line.value.lower() for line in card.all("EMAIL")))
    for line in card.all("TEL"):
        kind = phone_type(line)
        fields[kind] = tuple(sorted([*fields.get(kind, ()), phone_digits(line.value)]))
    # Whole properties travel between vCard files, but a parameter of N stays in its own.
    mark = parts.parameter("X-MARK")
    return read_record("card", fields, card, identifier=card.text("UID"), mark=mark)


class VCard(Application):
    suffix = ".vcf"
    holds = frozenset([*TEXTS, *PHONES, "name", "birthday", "photo", "emails"])
    identified = True
    exports = ("strip", "renew")
    version = "3.0"

    def restyle(self):
        self.width = self.random.choice([30, 60, 74, 1000])
        self.end = self.random.choice(["\r\n", "\r\n", "\n"])
        self.phone_style = self.random.choice(["{} {}", "{}-{}", "({}) {}"])

    def parse(self, text):
        return [read_card(card) for card in contentlines.parse(text)]

    def render(self):
        return "".join(self.card(record).render(self.width, self.end) for record in self.records)

    def card(self, record):
        card = record.raw = record.raw or Component("VCARD", [Line("VERSION", self.version)])
        card.set("UID", record.identifier)
        for name in record.edited():
            self.write(card, name, record.fields.get(name))
        parts = card.one("N")
        if record.mark and not parts.parameter("X-MARK"):
            parameters = f"{parts.parameters};X-MARK={record.mark}"
            card.replace([parts], [parts._replace(parameters=parameters)])
        return card

    def write(self, card, name, value):
        modern = self.version == "4.0"
        if name in TEXTS:
            card.set(TEXTS[name], escape(value))
        elif name == "name":
            given, family = value.split(" ")
            card.replace(card.all("FN"), [Line("FN", value)])
            card.set("N", f"{family};{given};;;")
        elif name == "birthday":
            dashed = value and f"{value[:4]}-{value[4:6]}-{value[6:]}"
            card.set("BDAY", value if modern else dashed)
        elif name == "photo":
            line = Line("PHOTO", value, ";ENCODING=b;TYPE=PNG")
            if modern:
                line = Line("PHOTO", f"data:image/png;base64,{value}")
            card.replace(card.all("PHOTO"), [line] if value else [])
        elif name == "emails":
            card.replace(card.all("EMAIL"), [Line("EMAIL", address) for address in value or ()])
        else:
            parameters = f";TYPE={name if modern else name.upper()}"
            numbers = [spell_phone(digits, self.phone_style) for digits in value or ()]
            old = [line for line in card.all("TEL") if phone_type(line) == name]
            card.replace(old, [Line("TEL", number, parameters) for number in numbers])


class VCard4(VCard):
    version = "4.0"


class VCardWithoutUids(VCard):
    identified = False
    exports = ()
