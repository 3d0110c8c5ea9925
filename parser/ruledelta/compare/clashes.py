"""Recognise a baseline that uses a rule's number for something else."""

from collections import Counter
from collections.abc import Iterator, Sequence
from functools import cache

from ruledelta import vocabulary
from ruledelta.compare.likeness import likeness, sketch
from ruledelta.compare.version import Unit
from ruledelta.compare.words import keys

# Two texts this much alike are one rule under a new name. Products share most of their
# boilerplate, so for them it takes more.
_RENAMED, _RENAMED_PRODUCT = 0.35, 0.85


def find_clashes(new: Sequence[Unit]) -> Iterator[tuple[Unit, Unit]]:
    """The old and new units that share a number but not a subject, such as "Oats" and "Gold"."""
    for unit in new:
        old = unit.partner
        if not (old and unit.section.label and old.id == unit.id):
            continue
        is_chapter = unit.section.kind == "chapter"
        if (unit.is_root or is_chapter) and _heading(unit) != _heading(old):
            is_product = _is_product(_heading(unit)) or _is_product(_heading(old))
            renamed = _RENAMED_PRODUCT if is_product else _RENAMED
            if _subjects_differ(old, unit) and _likeness(unit) < renamed:
                yield old, unit


def chapter_of(unit: Unit) -> Unit:
    """The chapter that holds a rule, or the rule itself if there is none."""
    return unit.parent if unit.parent and unit.parent.section.kind == "chapter" else unit


def _is_product(heading: str) -> bool:
    return vocabulary.phrases("checks", "names.products").search(heading) is not None


def _heading(unit: Unit) -> str:
    """A rule's title, with its chapter's where that names the product."""
    chapter = chapter_of(unit).title
    return f"{chapter} {unit.title}" if _is_product(chapter) else unit.title


def _subjects_differ(old: Unit, new: Unit) -> bool:
    was, now = (_words(_heading(unit)) - _generic() for unit in (old, new))
    if not now:
        # A heading such as "Contract Specifications" names no subject. The capitalised words that
        # the new text repeats stand in for it, against the product that the old text names.
        partners = (unit.partner for unit in new.family() if unit.partner)
        was &= _words(" ".join(line.text for unit in partners for line in unit.lines[1:]))
        names = Counter(key for key in keys(new.full_text()) if key[0].isupper())
        now = _words(" ".join(name for name, count in names.items() if count > 1)) - _generic()
    return bool(was - _said(new) and now - _said(old))


def _said(unit: Unit) -> set[str]:
    return _words(f"{chapter_of(unit).title} {unit.full_text()}")


def _words(text: str) -> set[str]:
    return {key.casefold().removesuffix("s") for key in keys(text) if key.isalnum()}


@cache
def _generic() -> set[str]:
    return _words(" ".join(vocabulary.load("checks")["names"]["generic"]))


def _likeness(new: Unit) -> float:
    """How alike the text that the new unit sets out is to the baseline's, weighted by length."""
    total = shared = 0.0
    for unit in new.family():
        if unit.section.status != "omitted" and len(unit.lines) > 1:
            text = sketch(" ".join(line.text for line in unit.lines[1:]))
            was = unit.partner.lines[1:] if unit.partner else []
            total += len(text)
            shared += len(text) * likeness(sketch(" ".join(line.text for line in was)), text)
    return shared / total if total else 0.0
