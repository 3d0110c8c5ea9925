"""Fits the resolver's weights to the corpus, and writes them into the package.

    python benchmarks/fit.py [--without BATCH...] [-o FILE]

Each question is a multinomial logistic regression. Later questions depend on earlier answers, so
the corpus is read once following the keys, and again following the weights of the first fit.
"""

import argparse
import json
import tomllib
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from answers import Answers, Question
from scipy import optimize, sparse

from documents import CORPUS, ROOT, Document, documents
from ruledelta.model import Result
from ruledelta.pipeline import read_sections
from ruledelta.terms import read_terms
from ruledelta.terms.fields import NO_TERM
from ruledelta.terms.scoring import Choice, Judge, Weights

WEIGHTS = ROOT / "parser" / "ruledelta" / "vocabulary" / "weights.json"
PRIORS = tomllib.loads(Path(__file__).with_name("priors.toml").read_text("utf-8"))
# The shipped weights have never seen this batch, so that it can say how good they are.
HELD_OUT = ["g2"]
QUESTIONS = ("field", "product", "case", "tense", "date")
# How hard a weight is pulled to its prior. A quoted word is rarer, and less to be trusted.
PULL, PULL_OF_WORDS, PULL_OF_LOOSE_WORDS = 0.8, 1.5, 4.0
# Evidence must be met in so many documents, so that no one filing's words get a weight.
FEWEST_DOCUMENTS = 4
# A text copy repeats its PDF's sentences, so it counts for less.
WORTH = {"pdf": 1.0, "txt": 0.3}
# An answer that all the evidence is against may be a slip of the key, and pulls no harder.
MISLABELLED = 0.003
ROUNDS = 2
SMALLEST_WEIGHT = 0.04


class Filing(NamedTuple):
    name: str
    key: dict[str, Any]
    result: Result
    worth: float


class Example(NamedTuple):
    document: str
    worth: float
    labels: list[str]
    evidence: list[list[str]]
    context: Sequence[str]
    right: list[bool]


class Learner(Judge):
    """A judge that notes each question, and takes an answer that the key allows."""

    def __init__(self, weights: Mapping[str, Weights], answers: Answers) -> None:
        super().__init__(weights)
        self.answers = answers
        self.asked: list[tuple[Question, list[Any]]] = []

    def choose(
        self, question: str, subject: Any, options: Any, context: Sequence[str] = ()
    ) -> Choice[Any]:
        asked = Question(question, subject, super().choose(question, subject, options, context))
        allowed = self.answers.allowed(asked)
        self.asked.append((asked, allowed))
        odds = {option: (option in allowed) * chance for option, chance in asked.choice.ranked}
        # A figure that has a key's value is seldom no term.
        odds[NO_TERM] = odds.get(NO_TERM, 0) / 30
        return asked.choice._replace(
            ranked=sorted(
                asked.choice.ranked, key=lambda pair: (pair[0] not in allowed, -odds[pair[0]])
            )
        )


def examples_of(weights: Mapping[str, Weights], filing: Filing) -> dict[str, list[Example]]:
    learner = Learner(weights, Answers(filing.key))
    read_terms(filing.result.filing, filing.result.sections, learner)
    found: dict[str, list[Example]] = {question: [] for question in QUESTIONS}
    for ((name, _, choice), _), right in zip(
        learner.asked, learner.answers.right(learner.asked), strict=True
    ):
        options = choice.evidence
        right = [option for option in right if option in options]
        if 0 < len(right) < len(options):
            labels = [str(option) if choice.context else "" for option in options]
            evidence = [sorted(names) for names in options.values()]
            flags = [option in right for option in options]
            found[name].append(
                Example(filing.name, filing.worth, labels, evidence, choice.context, flags)
            )
    return found


def _index(rows: Iterable[tuple[str, Iterable[str]]], known: Iterable[str] = ()) -> dict[str, int]:
    seen = {(document, name) for document, names in rows for name in names}
    counts = Counter(name for _, name in seen)
    names = {name for name, count in counts.items() if count >= FEWEST_DOCUMENTS}
    return {name: index for index, name in enumerate(sorted(names.union(known)))}


def _matrix(rows: Sequence[Iterable[str]], index: Mapping[str, int]) -> Any:
    found = [[index[name] for name in row if name in index] for row in rows]
    ends = np.cumsum([0, *map(len, found)])
    columns = np.fromiter((column for row in found for column in row), np.int32)
    return sparse.csr_matrix((np.ones(len(columns)), columns, ends), (len(rows), len(index)))


def _pull(name: str) -> float:
    """The size of a figure is loose evidence too: the next exchange's limits may be far smaller."""
    if name[0] == "'" or " of size " in name or "significant digits" in name:
        return PULL_OF_LOOSE_WORDS
    return PULL_OF_WORDS if "'" in name else PULL


def fit(question: str, examples: Sequence[Example]) -> Weights:
    """Makes the right options, all together, as likely as can be."""
    priors = PRIORS.get(question, {})
    shared = {name: weight for name, weight in priors.items() if not isinstance(weight, dict)}
    names = _index(((e.document, row) for e in examples for row in e.evidence), shared)
    words = _index(((e.document, e.context) for e in examples), priors.keys() - shared)
    labels = {label: i for i, label in enumerate(sorted({x for e in examples for x in e.labels}))}
    evidence = _matrix([row for e in examples for row in e.evidence], names)
    context = _matrix([e.context for e in examples], words)
    sizes = [len(e.right) for e in examples]
    starts, row_of = np.cumsum([0, *sizes[:-1]]), np.repeat(np.arange(len(examples)), sizes)
    label_of = np.array([labels[label] for e in examples for label in e.labels])
    right = np.array([flag for e in examples for flag in e.right])
    worth = np.array([e.worth for e in examples])
    order = [(name, None) for name in names] + [(word, label) for word in words for label in labels]
    prior = np.array(
        [priors.get(n, {}).get(x, 0) if x is not None else shared.get(n, 0) for n, x in order],
        float,
    )
    pull = np.array([_pull(name) for name, _ in order])

    def loss(weights: Any) -> tuple[float, Any]:
        by_label = context @ weights[len(names) :].reshape(len(words), len(labels))
        scores = evidence @ weights[: len(names)] + by_label[row_of, label_of]
        odds = np.exp(scores - np.maximum.reduceat(scores, starts)[row_of]) + 1e-12
        total, good = np.add.reduceat(odds, starts), np.add.reduceat(odds * right, starts)
        chance = good / total
        trust = worth * chance / (chance + MISLABELLED)
        slope = (odds / total[row_of] - odds * right / good[row_of]) * trust[row_of]
        slopes = np.zeros_like(by_label)
        slopes[row_of, label_of] = slope
        gradient = np.concatenate([evidence.T @ slope, (context.T @ slopes).ravel()])
        away = weights - prior
        return float(
            -worth @ np.log(chance + MISLABELLED) + pull @ away**2 / 2
        ), gradient + pull * away

    best = optimize.minimize(loss, prior, jac=True, method="L-BFGS-B", options={"maxiter": 120}).x
    found = Weights()
    for (name, label), weight in zip(order, best.round(2).tolist(), strict=True):
        if abs(weight) >= SMALLEST_WEIGHT and label is None:
            found.evidence[name] = weight
        elif abs(weight) >= SMALLEST_WEIGHT and label is not None:
            found.context.setdefault(name, {})[label] = weight
    return found


def _priors(question: str) -> Weights:
    found = Weights()
    for name, weight in PRIORS[question].items():
        (found.context if isinstance(weight, dict) else found.evidence)[name] = weight
    return found


def train(filings: Sequence[Filing]) -> dict[str, Weights]:
    weights = {question: _priors(question) for question in QUESTIONS}
    with ProcessPoolExecutor() as pool:
        for _ in range(ROUNDS):
            found = list(pool.map(partial(examples_of, weights), filings, chunksize=16))
            examples = [
                [e for own in found for e in own.get(question, ())] for question in QUESTIONS
            ]
            weights = dict(zip(QUESTIONS, pool.map(fit, QUESTIONS, examples), strict=True))
    return weights


def write(weights: Mapping[str, Weights], path: Path) -> None:
    """JSON with a line for each piece of evidence, so that a change can be read in a diff."""

    def table(rows: Mapping[str, object]) -> str:
        lines = (
            json.dumps({name: row}, ensure_ascii=False, separators=(",", ":"))[1:-1]
            for name, row in rows.items()
        )
        return "{\n" + ",\n".join(lines) + "\n}"

    parts = (
        f'"{q}": {{"evidence": {table(w.evidence)}, "context": {table(w.context)}}}'
        for q, w in weights.items()
    )
    path.write_text("{\n" + ",\n".join(parts) + "\n}\n", "utf-8")


def _read(found: tuple[Document, float]) -> Filing:
    document, worth = found
    result = read_sections(document.file.read_bytes(), document.file.name)
    return Filing(document.name, document.key, result, worth)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--without", nargs="*", default=HELD_OUT, metavar="BATCH")
    parser.add_argument("-o", "--output", type=Path, default=WEIGHTS)
    options = parser.parse_args()
    found = [
        (document, worth)
        for form, worth in WORTH.items()
        for document in documents([CORPUS], form)
        if document.batch not in options.without
    ]
    with ProcessPoolExecutor() as pool:
        filings = list(pool.map(_read, found, chunksize=16))
    write(train(filings), options.output)


if __name__ == "__main__":
    main()
