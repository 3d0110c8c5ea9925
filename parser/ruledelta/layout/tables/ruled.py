"""Finds the tables that a grid of rulings draws. A frame or a stack of boxes is no table."""

from bisect import bisect_left, bisect_right
from collections import defaultdict
from itertools import islice, pairwise

from ruledelta.layout.joining import Joiner
from ruledelta.layout.lines import Line, centre, line_of, lines_of
from ruledelta.layout.tables.cells import cell_spans
from ruledelta.styled import Box, Fragment, StyledCell, StyledTable

# In points, since a ruling has no em. Strokes this close are one border, drawn double or in pieces.
SNAP = 3.0
# In points. Nothing can be written in a thinner cell: it is the space between two borders.
THINNEST_CELL = 7.0
# In points: the blank strips at a cell's two sides.
CELL_PADDING = 10.0
# More crossings than this on a page are a chart's grid, and too many to search for cells.
MOST_CROSSINGS = 6000
# In lines. A cell this long that spans the grid's width is the text of a framed page.
FRAMED_LINES = 15


def take_ruled_tables(
    lines: list[Line], rulings: list[Box], joiner: Joiner
) -> tuple[list[Line], list[tuple[Box, StyledTable]]]:
    """The lines outside the page's ruled tables, and those tables with their places."""
    tables = []
    grids = sorted(_grids(rulings), key=lambda cells: -_area(_bounds(cells)))
    for index, cells in enumerate(grids):
        box = _bounds(cells)
        inside = [piece for line in lines for piece in line.fragments if _holds(box, piece.box)]
        for inner in grids[index + 1 :] if inside else ():
            cells = _with_nested(cells, inner, inside)
        if table := _table(cells, inside, joiner):
            tables.append((box, table))
            lines = [kept for line in lines for kept in _outside(line, box)]
    return lines, tables


def _outside(line: Line, box: Box) -> list[Line]:
    rest = [fragment for fragment in line.fragments if not _holds(box, fragment.box)]
    if len(rest) == len(line.fragments):
        return [line]
    return [line_of(rest)] if rest else []


def _holds(box: Box, inner: Box) -> bool:
    return box.left <= centre(inner) < box.right and box.top <= _middle(inner) < box.bottom


def _middle(box: Box) -> float:
    return (box.top + box.bottom) / 2


def _area(box: Box) -> float:
    return (box.right - box.left) * (box.bottom - box.top)


def _bounds(boxes: list[Box]) -> Box:
    lefts, tops, rights, bottoms = zip(*boxes, strict=True)
    return Box(min(lefts), min(tops), max(rights), max(bottoms))


def _is_upright(box: Box) -> bool:
    return box.bottom - box.top > box.right - box.left


def _grids(rulings: list[Box]) -> list[list[Box]]:
    """The cells of each grid, with the outline that a page break or a style may leave out."""
    uprights = [box for box in rulings if _is_upright(box) and box.bottom - box.top > SNAP]
    if not uprights or len(uprights) == len(rulings):
        return []
    levels = level_strokes(rulings)
    posts = _strokes([(centre(box), box.top, box.bottom) for box in uprights])
    if len(levels) * len(posts) > 10 * MOST_CROSSINGS:
        return []
    grids = []
    for across, down in _networks(levels, posts):
        box = _bounds(
            [Box(x0, y, x1, y) for y, x0, x1 in across] + [Box(x, y0, x, y1) for x, y0, y1 in down]
        )
        divided = any(box.left + THINNEST_CELL < x < box.right - THINNEST_CELL for x, _, _ in down)
        if divided and len(across) * len(down) <= MOST_CROSSINGS:
            across += [(box.top, box.left, box.right), (box.bottom, box.left, box.right)]
            down += [(box.left, box.top, box.bottom), (box.right, box.top, box.bottom)]
            grids.append(_cells(_strokes(across), _strokes(down)))
    return [cells for cells in grids if cells]


# Where a stroke lies across its direction, and where it starts and ends along it.
Stroke = tuple[float, float, float]


def level_strokes(rulings: list[Box]) -> list[Stroke]:
    return _strokes([(_middle(b), b.left, b.right) for b in rulings if not _is_upright(b)])


def _strokes(pieces: list[Stroke]) -> list[Stroke]:
    """Pieces that lie end to end or side by side become one stroke."""
    snapped: list[Stroke] = []
    for place, start, end in sorted(pieces):
        near = snapped and place - snapped[-1][0] <= SNAP
        snapped.append((snapped[-1][0] if near else place, start, end))
    strokes: list[Stroke] = []
    for place, start, end in sorted(snapped):
        if strokes and strokes[-1][0] == place and start <= strokes[-1][2] + SNAP:
            strokes[-1] = (place, strokes[-1][1], max(end, strokes[-1][2]))
        else:
            strokes.append((place, start, end))
    return [stroke for stroke in strokes if stroke[2] - stroke[1] >= THINNEST_CELL]


def _networks(levels: list[Stroke], posts: list[Stroke]) -> list[tuple[list[Stroke], list[Stroke]]]:
    """The sets of horizontal and vertical strokes that touch one another."""
    networks: list[tuple[set[Stroke], list[Stroke]]] = []
    for post in posts:
        x, top, bottom = post
        across = {
            (y, left, right)
            for y, left, right in levels
            if top - SNAP <= y <= bottom + SNAP and left - SNAP <= x <= right + SNAP
        }
        if not across:
            continue
        touching = [network for network in networks if not across.isdisjoint(network[0])]
        networks = [network for network in networks if across.isdisjoint(network[0])]
        down = [post, *(other for _, others in touching for other in others)]
        networks.append((across.union(*(others for others, _ in touching)), down))
    return [(sorted(across), down) for across, down in networks]


def _cells(across: list[Stroke], down: list[Stroke]) -> list[Box]:
    """For each crossing of strokes, the smallest box of strokes that has it as top left corner."""
    crossings = {
        (post[0], level[0]): (level, post)
        for level in across
        for post in down
        if post[1] - SNAP <= level[0] <= post[2] + SNAP
        and level[1] - SNAP <= post[0] <= level[2] + SNAP
    }
    xs: defaultdict[Stroke, list[float]] = defaultdict(list)
    ys: defaultdict[Stroke, list[float]] = defaultdict(list)
    for (x, y), (level, post) in sorted(crossings.items()):
        xs[level].append(x)
        ys[post].append(y)
    cells: list[Box] = []
    for (left, top), (level, post) in crossings.items():
        corners = (
            Box(left, top, right, bottom)
            for bottom in ys[post]
            if bottom > top
            for right in xs[level]
            if right > left
            and crossings.get((right, bottom))
            == (crossings[left, bottom][0], crossings[right, top][1])
        )
        cells += islice(corners, 1)
    return [c for c in cells if min(c.right - c.left, c.bottom - c.top) >= THINNEST_CELL]


def _with_nested(cells: list[Box], inner: list[Box], fragments: list[Fragment]) -> list[Box]:
    """A table inside a cell divides that cell, so that its rows and columns are the outer one's."""
    box = _bounds(inner)
    host = next((cell for cell in cells if _holds(cell, box) and _area(cell) > _area(box)), None)
    if host is None:
        return cells
    above, below = host._replace(bottom=box.top), host._replace(top=box.bottom)
    strips = [s for s in (above, below) if any(_holds(s, piece.box) for piece in fragments)]
    room = Box(
        host.left,
        box.top if above in strips else host.top,
        host.right,
        box.bottom if below in strips else host.bottom,
    )
    pieces = [
        Box(
            *(
                far if side == edge else side
                for side, edge, far in zip(cell, box, room, strict=True)
            )
        )
        for cell in inner
    ]
    return [cell for cell in cells if cell != host] + pieces + strips


def _starts(edges: list[float]) -> list[float]:
    starts: list[float] = []
    for edge in sorted(edges):
        if not starts or edge - starts[-1] >= THINNEST_CELL:
            starts.append(edge)
    return starts


def _table(cells: list[Box], fragments: list[Fragment], joiner: Joiner) -> StyledTable | None:
    contents = _contents(cells, fragments)
    filled = [cell for cell in cells if contents[cell]]
    if not filled or (len({cell.left for cell in cells}) < 2 or _is_frame(contents)):
        return None
    xs, ys = _starts([cell.left for cell in cells]), _starts([cell.top for cell in filled])
    rows = [[StyledCell([]) for _ in xs] for _ in ys]
    for cell in sorted(filled, key=lambda cell: (cell.top, cell.left)):
        row, column = bisect_right(ys, cell.top) - 1, bisect_right(xs, cell.left) - 1
        spans = cell_spans(contents[cell], cell.right - cell.left - CELL_PADDING, joiner)
        if taken := rows[row][column].spans:
            spans = joiner.join([taken, spans])
        rows[row][column] = StyledCell(
            spans,
            max(bisect_left(xs, cell.right - SNAP) - column, 1),
            max(bisect_left(ys, cell.bottom - SNAP) - row, 1),
        )
    return StyledTable(rows, fragments[0].spans[0].page)


def _contents(cells: list[Box], fragments: list[Fragment]) -> dict[Box, list[Line]]:
    """Text in a corner of the grid that no cell covers goes to the nearest cell."""
    found: dict[Box, list[Fragment]] = {cell: [] for cell in cells}
    tops = sorted({cell.top for cell in cells})
    bands = [[cell for cell in cells if cell.top <= top < cell.bottom] or cells for top in tops]
    for fragment in fragments:
        x = centre(fragment.box)
        band = bands[max(bisect_right(tops, _middle(fragment.box)) - 1, 0)]
        found[min(band, key=lambda cell: max(cell.left - x, x - cell.right))].append(fragment)
    return {cell: lines_of(pieces) for cell, pieces in found.items()}


def _is_frame(contents: dict[Box, list[Line]]) -> bool:
    """Whether the grid is a border round running text, with at most a margin or a title box."""
    filled = sorted((cell for cell in contents if contents[cell]), key=lambda cell: cell.top)
    main = max(filled, key=lambda cell: len(contents[cell]))
    beside = [cell for cell in filled if cell.top < main.bottom and main.top < cell.bottom]
    box = _bounds(list(contents))
    wide = main.right - main.left > 0.85 * (box.right - box.left)
    stacked = all(above.bottom <= below.top for above, below in pairwise(filled))
    return wide and (stacked or (len(contents[main]) > FRAMED_LINES and len(beside) == 1))
