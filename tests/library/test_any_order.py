"""A chapter is edited at random, and the edits are added as filings in any order."""

from datetime import date, timedelta
from itertools import groupby

import pytest

from library.drafting import CHAPTER, Drafter
from ruledelta import pipeline
from ruledelta.outline import rule_records
from ruledelta.sides import document_text

EDITS = 12


def draft(seed):
    """The documents, the chapter's text from each one's day, and the ids of its units then."""
    drafter, day = Drafter(seed), date(2015, 1, 5)
    documents, texts, ids = [drafter.restatement(day)], {day: drafter.text()}, [drafter.ids()]
    for number in range(EDITS):
        day += timedelta(drafter.random.randint(30, 200))
        drafter.edit()
        documents.append(drafter.filing(f"{day:%y}-{number + 1:03}", day))
        drafter.accept()
        texts[day] = drafter.text()
        ids.append(drafter.ids())
    drafter.random.shuffle(documents)
    return documents, texts, ids


def add_text(library, text):
    """Without the terms, which the chapter has none of and which take most of the time."""
    result = pipeline.read_sections(text.encode(), "filing.txt")
    result.rules = rule_records(result.sections)
    assert library.add_result(text.encode(), result).outcome == "added"


@pytest.mark.parametrize("seed", range(8))
def test_every_version_comes_back_exactly(library, seed):
    documents, texts, ids = draft(seed)
    for text in documents:
        add_text(library, text)

    chapter, days = f"Chapter {CHAPTER}", list(texts)
    for day, following in zip(days, [*days[1:], date(2030, 1, 1)], strict=True):
        for on in (day, following - timedelta(1)):
            found = library.rule(chapter, on=on)
            assert found.text == texts[day]
            assert found.complete
    assert library.conflicts() == []

    revisions = library.history(chapter)
    assert [revision.after for revision in revisions] == [
        text for text, _ in groupby(texts.values())
    ]
    for revision in revisions[1:]:
        assert document_text([revision.section], "before") == revision.before
        assert document_text([revision.section], "after") == revision.after

    for unit, id in ids[-1].items():
        numbers = [known[unit] for known in ids if unit in known]
        had = [revision.id for revision in library.history(id)]
        assert list(dict.fromkeys(had)) == list(dict.fromkeys(numbers))


@pytest.mark.parametrize("seed", range(8, 11))
def test_the_text_is_exact_when_every_underline_is_lost(library, seed):
    documents, texts, _ = draft(seed)
    for text in documents:
        add_text(library, text.replace("<u>", "").replace("</u>", ""))
    assert {day: library.rule(f"Chapter {CHAPTER}", on=day).text for day in texts} == texts
