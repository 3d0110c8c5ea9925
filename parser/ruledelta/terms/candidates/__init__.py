"""Everything in a passage that may state a term. Recall is won here, so nothing is judged."""

from ruledelta.terms.candidates.choices import choices, nones, ways_of_trading
from ruledelta.terms.candidates.figures import figures
from ruledelta.terms.candidates.times import times
from ruledelta.terms.candidates.worded import worded_candidates
from ruledelta.terms.context.passages import Passage
from ruledelta.terms.context.roles import role_of
from ruledelta.terms.products.mentions import Mentions
from ruledelta.terms.records import Candidate


def find_candidates(passage: Passage, mentions: Mentions) -> list[Candidate]:
    found = list(worded_candidates(passage))
    if not passage.is_context and not (passage.spot and role_of(passage) in ("code", "chapter")):
        # "The third Friday" is part of a last trading day, and no value of its own.
        worded = [(words.start, words.end) for words in found if not passage.has_lost_marks]
        found += [
            time
            for time in times(passage)
            if time.hours or not any(start <= time.start < end for start, end in worded)
        ]
        found += figures(passage, mentions)
        found += (*choices(passage), *nones(passage), *ways_of_trading(passage))
    found.sort(key=lambda candidate: (candidate.start, candidate.end))
    return found
