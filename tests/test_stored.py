"""What a release saved opens, whole, in every later one. Never edit the files in `results`."""

import json
from pathlib import Path

import pytest

import ruledelta

RESULTS = Path(__file__).parent / "results"
SAVED = sorted(RESULTS.glob("*.json"))


def holds(new, old):
    """Whether `new` has all that `old` has. A later release may add fields."""
    if isinstance(old, dict):
        return all(key in new and holds(new[key], value) for key, value in old.items())
    if isinstance(old, list):
        return len(new) == len(old) and all(map(holds, new, old))
    return new == old


@pytest.mark.parametrize("path", SAVED, ids=lambda path: path.stem)
def test_a_saved_result_opens_whole(path):
    opened = json.loads(ruledelta.to_json(ruledelta.extract(path)))
    assert holds(opened, json.loads(path.read_bytes()))


def test_a_saved_result_serves_as_a_baseline(tmp_path):
    new = tmp_path / "new.txt"
    new.write_text("2702.A. Trading Unit\n\nThe unit of trading shall be 1,000 bushels.")
    result = ruledelta.extract(new, RESULTS / "1-amendment.json")
    rule = next(rule for rule in result.rules if rule.id == "2702.A")
    assert (rule.status, rule.before) == ("amended", "The unit of trading shall be 5,000 bushels.")


def test_a_result_of_a_later_release_is_refused(tmp_path):
    later = tmp_path / "later.json"
    later.write_text('{"schema": 99}')
    with pytest.raises(ruledelta.InputError, match="later release"):
        ruledelta.extract(later)


@pytest.mark.parametrize("encoding", ["utf-16", "utf-16-le", "utf-16-be", "utf-8-sig"])
def test_a_result_opens_as_windows_saves_it(encoding):
    saved = SAVED[0].read_text(encoding="utf-8").replace("\n", "\r\n").encode(encoding)
    assert ruledelta.extract(saved) == ruledelta.extract(SAVED[0])


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "{}",
        "[]",
        "[1, 2]",
        '["Rule 7"]',
        '[\n  {"rule": "7"',
        '{"a": 1}\n{"a": 2}',
        "null",
        "```\n{}",
    ],
)
def test_json_that_is_no_result_is_refused(text, encoding):
    with pytest.raises(ruledelta.InputError, match="JSON but not a whole ruledelta result"):
        ruledelta.extract(text.encode(encoding))


@pytest.mark.parametrize("opening", ["[7] 8", '["Day" means a day.]', '"Day" means a day.', "{A}"])
def test_a_filing_may_open_like_json(opening):
    assert ruledelta.extract(f"{opening}\n\nRule 9. Fees\n\nNone.".encode()).rules[-1].id == "9"
