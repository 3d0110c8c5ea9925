"""Options compete: each scores the sum of its evidence, and the scores become probabilities.

The weights are data. `benchmarks/fit.py` makes them from the corpus.
"""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import cache
from importlib.resources import files
from typing import Generic, NamedTuple, TypeVar

import msgspec

Option = TypeVar("Option", bound=Hashable)


class Weights(msgspec.Struct):
    """For one question: what each piece of evidence is worth to the option that has it, and what
    each word around the candidate is worth to each option by name."""

    evidence: dict[str, float] = {}
    context: dict[str, dict[str, float]] = {}


class Choice(NamedTuple, Generic[Option]):
    """The options from the likeliest on, with their probabilities and what they were scored on."""

    ranked: list[tuple[Option, float]]
    evidence: Mapping[Option, Iterable[str]]
    context: Sequence[str]

    @property
    def best(self) -> Option:
        return self.ranked[0][0]

    def chance(self, *options: Option) -> float:
        return sum(chance for option, chance in self.ranked if option in options)


@cache
def shipped_weights() -> dict[str, Weights]:
    data = files("ruledelta.vocabulary").joinpath("weights.json").read_bytes()
    return msgspec.json.decode(data, type=dict[str, Weights])


class Judge:
    def __init__(self, weights: Mapping[str, Weights] | None = None) -> None:
        self.weights = shipped_weights() if weights is None else weights

    def choose(
        self,
        question: str,
        subject: object,
        options: Mapping[Option, Iterable[str]],
        context: Sequence[str] = (),
    ) -> Choice[Option]:
        """`subject` is what the question is about. Only a judge that is learning looks at it."""
        weights = self.weights[question]
        worth = weights.evidence.get
        scores = {
            option: sum([worth(name, 0.0) for name in names]) for option, names in options.items()
        }
        for word in context:
            for option, weight in weights.context.get(word, {}).items():
                if option in scores:
                    scores[option] += weight
        top = max(scores.values())
        # Rounding keeps the order of a set of names from deciding between equal options.
        odds = {option: round(math.exp(score - top), 9) for option, score in scores.items()}
        total = sum(odds.values())
        ranked = sorted(
            ((option, odd / total) for option, odd in odds.items()), key=lambda pair: -pair[1]
        )
        return Choice(ranked, options, context)

    def reasons(self, question: str, choice: Choice[Option]) -> list[tuple[str, float]]:
        """What sets the best option above the runner-up, from the weightiest evidence on."""
        weights = self.weights[question]
        found: dict[str, float] = {}
        for sign, (option, _) in zip((1, -1), choice.ranked, strict=False):
            for name in choice.evidence[option]:
                found[name] = found.get(name, 0) + sign * weights.evidence.get(name, 0)
            for word in choice.context:
                found[word] = found.get(word, 0) + sign * weights.context.get(word, {}).get(
                    str(option), 0
                )
        return sorted(
            (pair for pair in found.items() if pair[1] > 0), key=lambda pair: (-pair[1], pair[0])
        )
