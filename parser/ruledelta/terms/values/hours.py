"""Ranges of clock time with their zones, in the form `08:30-15:15 America/Chicago`."""

import re
from typing import NamedTuple

from ruledelta import vocabulary
from ruledelta.terms.values.units import any_of

_ZONES = {
    spelling.casefold(): zone
    for zone, spellings in vocabulary.load("units")["zones"].items()
    for spelling in spellings
}
_SPELLINGS = [name for names in vocabulary.load("units")["zones"].values() for name in names]
_ZONE = (
    rf"\b(?:{any_of(name for name in _SPELLINGS if name.isupper())}"
    rf"|(?i:{any_of(name for name in _SPELLINGS if not name.isupper())}))\b"
)
_ZONE_TAIL = rf"(?i:(?: standard| daylight| prevailing| local)?(?: time)?)(?: ?/? ?\(?{_ZONE}\)?)?"
DAY = r"\b(?:Sun|Mon|Tues?|Wed(?:nes)?|Thu(?:rs?)?|Fri|Sat(?:ur)?)(?:days?)?\b\.?"
# "8:30 a.m.", "5pm", "17:00", "noon"
CLOCK = re.compile(
    r"(?<![\d:.$])(?:(\d{1,2})(?:[:.](\d\d))?(?::\d\d)? ?([ap])\.? ?m\b\.?"
    r"|(\d{1,2}):(\d\d)(?::\d\d)?"
    r"(?: (?:noon|midnight))?)|\b(noon|midnight)\b",
    re.I,
)
# " CT (previous day) to Friday "
JOINT = re.compile(
    rf"\*? ?(?:\(?{_ZONE}{_ZONE_TAIL}\)?)?,? ?(?:\([\w ]{{1,30}}\)|(?:on )?{DAY})?,? ?"
    r"(?:[-–—−]+|to|through|until"
    r"|(?:and )?(?:shall |will )?(?:closes?|closing|ends?|ending) at|and)"
    rf" ?(?:{DAY},? (?:at |- )?)?"
)
# " Central Time", ", (CT)"
ZONE_AFTER = re.compile(rf"\*?,? ?(?:(?:on )?{DAY},? )?\(?({_ZONE}){_ZONE_TAIL}\)?")
ZONE = re.compile(_ZONE)
_MINUTES_A_DAY = 24 * 60
_ALWAYS = re.compile(r"(?i)\b24/7\b|\b24 hours (?:a|per) day,? (?:seven|7) days (?:a|per) week")
# "times referred to herein are Central Time", "All times are in New York time"
DEFAULT_ZONE = re.compile(
    rf"\b(?i:times|hours are (?:provided |given |shown )?in|hours [^.]{{0,90}} below, in)\b"
    rf"[^.]{{0,90}}?({_ZONE})"
)


class Hours(NamedTuple):
    opens: str
    closes: str
    zone: str | None
    start: int
    end: int
    # The close in the other half of the year, as in "1:00 a.m./2:00 a.m.".
    or_closes: str | None = None

    @property
    def minutes(self) -> int:
        opens, closes = (60 * int(time[:2]) + int(time[3:5]) for time in (self.opens, self.closes))
        return (closes - opens - 1) % _MINUTES_A_DAY + 1

    def value(self, default_zone: str | None) -> str:
        return f"{self.opens}-{self.closes} {self.zone or default_zone or ''}".strip()


def zone_in(text: str) -> str | None:
    found = ZONE.search(text)
    return _ZONES.get(found[0].casefold().replace("-", " ")) if found else None


def declared_zone(text: str) -> str | None:
    """The zone that a text says all of its times are in."""
    found = DEFAULT_ZONE.search(text) if "imes" in text or "ours " in text else None
    return zone_in(found[1]) if found else None


def clock_value(clock: re.Match[str], half: str | None = None) -> str | None:
    """A time on the 24-hour clock. `half` is "a" or "p", for a time that does not say."""
    if clock[6]:
        return "12:00" if clock[6].lower() == "noon" else "00:00"
    hour, minute = int(clock[1] or clock[4]), int(clock[2] or clock[5] or 0)
    half = clock[3] or half
    if half and hour <= 12:
        hour = hour % 12 + (12 if half.lower() == "p" else 0)
    return f"{hour:02}:{minute:02}" if hour <= 24 and minute < 60 else None


def find_hours(text: str) -> list[Hours]:
    """Every range in a text. One that is repeated in brackets in another zone counts once."""
    lines, text = text, text.replace("\n", " ")
    ranges: list[Hours] = []
    position = 0
    while first := CLOCK.search(text, position):
        position = first.end()
        joint = JOINT.match(text, position)
        second = joint and CLOCK.match(text, joint.end())
        if not joint or not second:
            continue
        if (
            joint[0].endswith("and ")
            and "between" not in text[max(0, first.start() - 30) : position]
        ):
            continue
        opens, closes = _opening(first, second), clock_value(second)
        other = CLOCK.match(text, second.end() + 1) if text.startswith("/", second.end()) else None
        other = None if other and JOINT.match(text, other.end()) else other
        after = ZONE_AFTER.match(text, (other or second).end())
        position = after.end() if after else second.end()
        # "3:00 p.m. 3:30 p.m." is an old and a new time whose marks are lost.
        beside = lines[second.end() : second.end() + 1] == " " and CLOCK.match(
            text, second.end() + 1
        )
        if beside:
            position = beside.end()
        if not opens or not closes or beside or _follows_clock(lines, first.start()):
            continue
        hours = Hours(
            opens, closes, zone_in(after[1] if after else joint[0]), first.start(), position
        )
        hours = hours._replace(or_closes=clock_value(other)) if other else hours
        opening_zone = zone_in(joint[0])
        if opening_zone not in (None, hours.zone):
            hours = hours._replace(opens=f"{opens} {opening_zone}")
        elif opening_zone is None and after and not other and _converts_one_end(text, position):
            continue
        if ranges and text[ranges[-1].end : hours.start].strip() in ("(", "/") and hours.zone:
            if ranges[-1].zone is None:
                ranges[-1] = hours._replace(start=ranges[-1].start)
        else:
            ranges.append(hours)
    if always := _ALWAYS.search(text):
        ranges.insert(0, Hours("00:00", "24:00", None, *always.span()))
    return ranges


def _opening(first: re.Match[str], second: re.Match[str]) -> str | None:
    """In "8:30 to 1:20 p.m." the first time is the latest that comes before the second."""
    if first[3] or first[6] or not second[3]:
        return clock_value(first)
    closes = clock_value(second) or ""
    times = [time for half in "pa" if (time := clock_value(first, half))]
    return next((time for time in times if time < closes), None)


def _converts_one_end(text: str, position: int) -> bool:
    """In "6 p.m. - 3 p.m. Tokyo time (1 a.m. ET)" the zone of the opening is left unsaid."""
    clock = CLOCK.match(text, position + 2) if text.startswith(" (", position) else None
    return clock is not None and not JOINT.match(text, clock.end())


def _follows_clock(text: str, start: int) -> bool:
    return (
        any(clock.end() == start - 1 for clock in CLOCK.finditer(text, max(0, start - 14), start))
        and text[start - 1] == " "
    )
