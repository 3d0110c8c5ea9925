"""A made-up chapter that can be edited at random, and each edit printed as a filing would print it.

Each piece of text is a list of words, and each word is kept, inserted or deleted.
"""

import random
from dataclasses import dataclass, field
from datetime import date
from itertools import groupby

_WORDS = """account agent approve balance board buyer carry certify charge claim clear collect
    committee confirm cover credit customer deposit desk dispute document elevator enter examine
    excess firm forward furnish grant hearing holder inspect invoice issue keep ledger lodge member
    notice offer office order owner panel party payment permit post present promptly quality receipt
    record refuse register release remit report request retain review sample seal seller settle
    ship sign staff statement store submit surrender tender ticket transfer vault warrant weigh
    witness""".split()  # noqa: SIM905
_MARKS = {"strike": "~~{}~~", "bracket": "[{}]"}
_LEGENDS = {"strike": "struck through", "bracket": "in brackets"}
CHAPTER = 41


@dataclass(eq=False)
class Unit:
    title: list
    paragraphs: list
    children: list = field(default_factory=list)
    rows: list = field(default_factory=list)
    # "+" or "-" while the edit that adds or deletes it has not taken effect.
    op: str = ""

    def family(self):
        yield self
        for child in self.children:
            yield from child.family()

    @property
    def is_edited(self):
        texts = [self.title, *self.paragraphs, *(cell for row in self.rows for cell in row)]
        return bool(self.op) or any(op for text in texts for op, _ in text)


def _label(depth, number):
    return (f"{CHAPTER}{number:02}.", f"({chr(96 + number)})", f"({number})")[depth]


class Drafter:
    def __init__(self, seed):
        self.random = random.Random(seed)
        self.chapter = Unit([], [], [self._unit(0, "") for _ in range(4)])

    def _words(self, low, high, op):
        return [(op, word) for word in self.random.sample(_WORDS, self.random.randint(low, high))]

    def _sentence(self, op):
        return [(op, "The"), *self._words(6, 14, op), (op, "applies.")]

    def _title(self, op):
        return [(op, word.title()) for _, word in self._words(2, 3, op)]

    def _row(self, op):
        return [self._title(op), [(op, str(self.random.randint(10, 990)))]]

    def _unit(self, depth, op):
        chance = self.random.random
        unit = Unit(self._title(op) if depth < 2 else [], [self._sentence(op)], op=op)
        if depth < 2 and chance() < (0.7, 0.3)[depth]:
            unit.children = [self._unit(depth + 1, op) for _ in range(self.random.randint(2, 4))]
        elif depth == 0 and chance() < 0.5:
            head = [[(op, "Class")], [(op, "Count")]]
            unit.rows = [head, *(self._row(op) for _ in range(4))]
        else:
            unit.paragraphs += [self._sentence(op) for _ in range(self.random.randint(0, 2))]
        return unit

    def edit(self):
        """Mark a few changes, none within another."""
        for _ in range(self.random.randint(1, 3)):
            depth, parent = 0, self.chapter
            unit = self.random.choice(parent.children)
            while unit.children and not unit.op and self.random.random() < 0.7:
                depth, parent, unit = depth + 1, unit, self.random.choice(unit.children)
            if not any(member.is_edited for member in unit.family()):
                self._edit(parent, unit, depth)

    def _edit(self, parent, unit, depth):
        choose, siblings = self.random.choice, parent.children
        kind = choose(["words"] * 4 + ["add", "add", "delete", "title", "paragraph", "row"])
        if kind == "add" and len(siblings) < 8:
            siblings.insert(self.random.randint(0, len(siblings)), self._unit(depth, "+"))
        elif kind == "delete" and sum(not other.op for other in siblings) > 2:
            for member in unit.family():
                member.op = "-"
                for text in (member.title, *member.paragraphs, *sum(member.rows, [])):  # noqa: RUF017
                    _strike(text, 0, len(text))
        elif kind == "title" and unit.title:
            unit.title.append(("+", choose(_WORDS).title()))
        elif kind == "paragraph" and len(unit.paragraphs) > 1 and choose([True, False]):
            text = choose(unit.paragraphs[1:])
            _strike(text, 0, len(text))
        elif kind == "paragraph" and not (unit.children or unit.rows):
            at = self.random.randint(1, len(unit.paragraphs))
            unit.paragraphs.insert(at, self._sentence("+"))
        elif unit.rows and kind in ("row", "paragraph"):
            self._edit_table(unit.rows)
        else:
            text = choose(unit.paragraphs)
            start = self.random.randint(1, len(text) - 1)
            end = min(start + self.random.randint(0, 3), len(text) - 1) if text[8:] else start
            _strike(text, start, end)
            text[end:end] = self._words(0 if end > start else 1, 3, "+")

    def _edit_table(self, rows):
        at, kind = self.random.randint(1, len(rows) - 1), self.random.randint(0, 2)
        if kind == 0:
            rows.insert(at + 1, self._row("+"))
        elif kind == 1 and len(rows) > 3:
            for cell in rows[at]:
                _strike(cell, 0, len(cell))
        else:
            _strike(rows[at][1], 0, 1)
            rows[at][1].append(("+", str(self.random.randint(1000, 9000))))

    def accept(self):
        def accepted(text):
            return [("", word) for op, word in text if op != "-"]

        for unit in self.chapter.family():
            unit.children = [child for child in unit.children if child.op != "-"]
            unit.title, unit.op = accepted(unit.title), ""
            unit.paragraphs = list(filter(None, map(accepted, unit.paragraphs)))
            unit.rows = [cells for row in unit.rows if any(cells := list(map(accepted, row)))]

    def ids(self):
        """Each unit with its id, when no edit is pending."""
        waiting = [(self.chapter, "", 0)]
        for parent, id, depth in waiting:
            for number, unit in enumerate(parent.children, 1):
                waiting.append((unit, id + _label(depth, number).rstrip("."), depth + 1))
        return {unit: id for unit, id, _ in waiting[1:]}

    def text(self):
        """The chapter as the library should print it."""
        lines = _Printer(None, "strike").children(self.chapter, 0)
        text = "\n\n".join([f"Chapter {CHAPTER}. Warehouse Procedures", *lines])
        text = text.replace("**", "").replace("|---|---|\n", "").replace(" | ", "\t")
        return text.replace("| ", "").replace(" |", "")

    def restatement(self, day):
        lines = _Printer(None, "strike").children(self.chapter, 0)
        head = [f"Revised as of {_long(day)}", f"**Chapter {CHAPTER}. Warehouse Procedures**"]
        return "\n\n".join(["**Tamarack Futures Exchange, LLC**", *head, *lines])

    def filing(self, number, day):
        convention = self.random.choice(list(_MARKS))
        chapter = [f"**Chapter {CHAPTER}. Warehouse Procedures**"] * self.random.randint(0, 1)
        lines = _Printer(self.random, convention).children(self.chapter, 0)
        legend = f"(additions underlined; deletions {_LEGENDS[convention]})"
        return letter(number, day, "**Exhibit A**", legend, *chapter, *lines)


def letter(number, day, *exhibit, about="amendments to its rules", filer="Tamarack Futures"):
    return "\n\n".join(
        [
            f"**{filer} Exchange, LLC**",
            _long(date.fromordinal(day.toordinal() - 20)),
            f"**Re: Regulation 40.6(a) Certification. Submission No. {number}**",
            "Dear Secretary:",
            f"{filer} Exchange, LLC certifies {about}, effective {_long(day)}.",
            "Sincerely,",
            "General Counsel",
            *exhibit,
        ]
    )


def _long(day):
    return f"{day:%B} {day.day}, {day.year}"


def _strike(text, start, end):
    text[start:end] = [("-", word) for _, word in text[start:end]]


class _Printer:
    """With a `chance`, it leaves out what does not change, in one of the ways that filers do."""

    def __init__(self, chance, convention):
        self._chance = chance
        self._marks = {"": "{}", "+": "<u>{}</u>", "-": _MARKS[convention]}

    def _leaves_out(self):
        return self._chance and self._chance.random() < 0.6

    def _marked(self, text):
        groups = groupby(text, lambda word: word[0])
        return " ".join(self._marks[op].format(" ".join(w for _, w in own)) for op, own in groups)

    def children(self, parent, depth):
        lines, old, new = [], 0, 0
        for unit in parent.children:
            old, new = old + (unit.op != "+"), new + (unit.op != "-")
            was, now = _label(depth, old), _label(depth, new)
            label = [(unit.op, was if unit.op == "-" else now)]
            if not unit.op and was != now:
                label = [("-", was), ("+", now)]
            is_same = not any(member.is_edited for member in unit.family())
            if not (is_same and self._leaves_out()):
                lines += self._unit(unit, label, depth)
            elif was != now or self._chance.random() < 0.5:
                title = unit.title if depth == 0 or self._chance.random() < 0.5 else []
                lines += self._unit(Unit(title, [[("", "No change.")]]), label, depth)
            elif lines[-1:] != [_STARS] and (depth or self._chance.random() < 0.5):
                lines.append(_STARS)
        return lines

    def _unit(self, unit, label, depth):
        texts = [self._marked(text) for text in unit.paragraphs]
        is_plain = [not any(op for op, _ in text) for text in unit.paragraphs]
        # A new paragraph needs a neighbour to show where it goes.
        if not any(text[0][0] == "+" for text in unit.paragraphs):
            texts[1:] = [
                _STARS if plain and self._leaves_out() else text
                for text, plain in zip(texts[1:], is_plain[1:], strict=True)
            ]
        if depth == 0:
            lines = [f"**{self._marked(label + unit.title)}**", *texts]
        else:
            stop = self._marks[unit.op].format(".") if unit.title else ""
            lines = [f"{self._marked(label + unit.title)}{stop} {texts[0]}", *texts[1:]]
        if unit.rows:
            ops = [{op for cell in row for op, _ in cell} for row in unit.rows]
            needed = [at == 0 or ops[at] != {""} or {"+"} in ops for at in range(len(ops))]
            table = [
                f"| {' | '.join(map(self._marked, row))} |"
                if is_needed or not self._leaves_out()
                else f"| {_STARS} | |"
                for row, is_needed in zip(unit.rows, needed, strict=True)
            ]
            lines.append(
                "\n".join([table[0], "|---|---|", *(row for row, _ in groupby(table[1:]))])
            )
        return lines + self.children(unit, depth + 1)


_STARS = r"\* \* \*"
