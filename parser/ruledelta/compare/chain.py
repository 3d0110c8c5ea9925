"""The best way to pair two sequences in order, be they words, table rows or rules.

The cost is that of sorting the candidate pairs, however long the sequences are.
"""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence

Pair = tuple[int, int]
# A chain's weight, its last pair, and the chain before that pair.
_Link = tuple[float, int, int, "_Link | None"]


def heaviest_chain(
    candidates: Iterable[Iterable[tuple[int, float]]],
    breaks: tuple[Sequence[float], Sequence[float]] | None = None,
) -> list[Pair]:
    """The pairs (i, j), rising on both sides, whose weights have the greatest sum.

    The i-th entry of `candidates` lists each j that i may pair with, and that pair's weight.
    `breaks` gives, for each side, what it costs to start or end a stretch of consecutive pairs
    before each position.
    """
    # The heaviest chain so far that ends at or before each of `columns`. Both lists rise.
    columns: list[int] = [-1]
    weights: list[float] = [0.0]
    chains: list[_Link | None] = [None]
    above: dict[int, _Link] = {}
    for i, row in enumerate(candidates):
        current: dict[int, _Link] = {}
        for j, weight in row:
            step = bisect_left(columns, j) - 1
            best, previous = weights[step], chains[step]
            if breaks:
                best -= breaks[0][i] + breaks[1][j]
            diagonal = above.get(j - 1)
            if diagonal and diagonal[0] >= best:
                best, previous = diagonal[0], diagonal
            current[j] = (best + weight, i, j, previous)
        for j, link in current.items():
            closed = link[0] - (breaks[0][i + 1] + breaks[1][j + 1] if breaks else 0)
            if closed > weights[bisect_right(columns, j) - 1]:
                start = bisect_left(columns, j)
                beaten = slice(start, bisect_right(weights, closed, start))
                columns[beaten], weights[beaten], chains[beaten] = [j], [closed], [link]
        above = current
    pairs = []
    last = chains[-1]
    while last:
        pairs.append((last[1], last[2]))
        last = last[3]
    return pairs[::-1]
