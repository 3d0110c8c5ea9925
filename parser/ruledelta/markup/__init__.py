"""Styles and brackets to runs that keep, insert or delete.

Rejecting every mark gives the old text and accepting every mark the new, each cleanly spaced. Where
the file has lost a mark that it promises, the part says so in its doubts.
"""

from collections import defaultdict
from collections.abc import Callable, Sequence

from msgspec import Struct
from msgspec.structs import replace

from ruledelta import vocabulary
from ruledelta.markup import parts
from ruledelta.markup.brackets import Container, read_brackets
from ruledelta.markup.legend import NAMED, Legend, combine, read_legend
from ruledelta.markup.parts import Attachment as Attachment
from ruledelta.markup.recover import recover_values
from ruledelta.markup.scheme import Inventory, Scheme, choose_scheme, infer_legend
from ruledelta.markup.spacing import tidy
from ruledelta.markup.styles import plain_runs, styled_runs
from ruledelta.markup.titles import clear_title_styles
from ruledelta.markup.withdrawn import remove_withdrawn
from ruledelta.model import (
    Basis,
    Block,
    Cell,
    Convention,
    Doubt,
    Finding,
    Mark,
    Paragraph,
    Run,
    SectionKind,
    Table,
)
from ruledelta.sides import merged, raw_text, run_lists
from ruledelta.styled import Layout, Span, Style, StyledBlock, StyledParagraph

# In a document with no letter, a word such as "amends" counts within this many opening blocks.
_OPENING_BLOCKS = 25
# A legend in furniture of these kinds is ignored, since no one who reads the page sees it.
_UNSEEN = ("invisible text", "text off the page")


class MarkedBlock(Struct):
    block: Block
    source: StyledBlock
    # Whether it is rule text, as opposed to the letter's own prose.
    amended: bool
    doubts: tuple[Doubt, ...] = ()


class MarkedPart(Struct):
    kind: SectionKind
    blocks: list[MarkedBlock]


class Marked(Struct):
    parts: list[MarkedPart]
    convention: Convention
    findings: list[Finding] = []


def mark_up(
    layout: Layout, *, exact: bool, option: str | None = None, attached: Sequence[Attachment] = ()
) -> Marked:
    """`exact` says that the format cannot have lost a mark; `option` overrides the legend."""
    found = parts.split(layout.blocks, attached)
    layouts = [layout, *(attachment.layout for attachment in attached)]
    if footnotes := [note for each in layouts for note in each.footnotes]:
        found.append(_notes(footnotes, found))
    entries = [entry for part in found for entry in part.entries]
    inventory = Inventory([entry for entry in entries if entry.amended])
    furniture = (item for each in layouts for item in each.furniture)
    margins = dict.fromkeys(item.text for item in furniture if item.reason not in _UNSEEN)
    stated = combine(filter(None, [*(e.legend for e in entries), *map(read_legend, margins)]))

    basis: Basis
    if option is not None:
        legend, basis = NAMED[option], "option"
    elif stated and stated.names_marks:
        legend, basis = stated, "legend"
        if not stated.deletions and inventory.bracket_by_mark:
            # The legend speaks of additions only, or of deletions in words that are not known.
            legend = replace(stated, deletions=infer_legend(inventory, True).deletions)
    else:
        legend = infer_legend(inventory, bool(stated) or _says_it_amends(found))
        basis = "inferred" if legend.names_marks else "none"
        if stated:
            legend = replace(legend, moves=stated.moves, move_colour=stated.move_colour)

    result = []
    findings: list[Finding] = []
    for part in found:
        chosen = _legend_of(part, legend) if basis == "legend" else legend
        scheme = choose_scheme(chosen, inventory, exact=exact, promised=bool(stated))
        blocks = _mark(part.entries, None if option == "none" else scheme, findings)
        if part.kind == "clean_copy":
            # It carries no marks, but it is rule text.
            blocks = [MarkedBlock(marked.block, marked.source, amended=True) for marked in blocks]
        if blocks:
            result.append(MarkedPart(part.kind, blocks))
    marks = sorted(legend.insertions), sorted(legend.deletions)
    return Marked(result, Convention(*marks, basis, stated.text if stated else None), findings)


def _legend_of(part: parts.Part, general: Legend) -> Legend:
    """An exhibit's own legend outranks the letter's, in the roles that it speaks of."""
    own = [e.legend for e in part.entries if e.legend] if part.kind == "exhibit" else []
    return combine([*own, general]) or general


def _notes(footnotes: Sequence[StyledParagraph], found: Sequence[parts.Part]) -> parts.Part:
    """Marks count in footnotes to rule text. In the letter's footnotes an underline is emphasis."""
    amended = (entry for part in found for entry in part.entries if entry.amended)
    called = {marker for entry in amended for marker in parts.NOTE_MARKER.findall(entry.text)}
    entries = [parts.Entry(note) for note in footnotes]
    for entry in entries:
        marker = parts.NOTE_MARKER.match(entry.text)
        entry.amended = bool(marker and marker[0] in called) or parts.shows_change(entry.spans)
    return parts.Part("notes", entries)


def _says_it_amends(found: Sequence[parts.Part]) -> bool:
    amends = vocabulary.phrases("structure", "legend.amends")
    first = next(part for part in found if part.kind != "cover" or part is found[-1])
    opening = first.entries if first.kind == "letter" else first.entries[:_OPENING_BLOCKS]
    return any(amends.search(entry.text) for entry in opening)


def _mark(
    entries: Sequence[parts.Entry], scheme: Scheme | None, findings: list[Finding]
) -> list[MarkedBlock]:
    blocks = []
    containers: list[tuple[MarkedBlock, Container]] = []
    for entry in entries:
        if not (scheme and entry.amended):
            blocks.append(MarkedBlock(_block(entry.block, plain_runs), entry.block, entry.amended))
            continue
        block = _block(entry.block, lambda spans: styled_runs(spans, scheme))
        blocks.append(MarkedBlock(block, entry.block, True, scheme.doubts))
        heads_rule = scheme.brackets and entry.heads_rule
        containers += [(blocks[-1], Container(runs, heads_rule)) for runs in run_lists(block)]
    if scheme and scheme.brackets:
        read_brackets([container for _, container in containers], scheme)
    findings += remove_withdrawn([container.runs for _, container in containers])
    if scheme and scheme.inserting:
        clear_title_styles(
            [b.block for b in blocks if b.amended and isinstance(b.block, Paragraph)],
            by_type=not scheme.inserting & Style.UNDERLINE,
        )
    for marked, container in containers:
        _finish(marked, container, bool(scheme and scheme.recovers))
    if scheme and (scheme.move_colour or scheme.moving):
        _doubt_unstruck_moves(containers, scheme.move_mark if scheme.moving else "colour")
    # A block that was withdrawn whole has nothing left.
    return [marked for marked in blocks if any(run_lists(marked.block))]


def _doubt_unstruck_moves(
    containers: Sequence[tuple[MarkedBlock, Container]], mark: Mark | None
) -> None:
    """Moved words that stand twice, struck in neither place, do not show which way they moved."""
    holders = defaultdict(list)
    for marked, container in containers:
        for run in container.runs:
            if (run.op, run.evidence) == ("insert", mark) and " " in run.text.strip():
                holders[run.text.strip()].append(marked)
    before = " ".join(raw_text(container.runs, "before") for _, container in containers)
    for text, blocks in holders.items():
        for marked in blocks if len(blocks) > 1 and text not in before else ():
            if "deletions_unmarked" not in marked.doubts:
                marked.doubts += ("deletions_unmarked",)


def _finish(marked: MarkedBlock, container: Container, recovers: bool) -> None:
    runs = merged(container.runs)
    if recovers:
        recovered = recover_values(runs)
        if recovered != runs and "insertions_unmarked" not in marked.doubts:
            marked.doubts += ("insertions_unmarked",)
        runs = recovered
    # Word cuts short a long deletion that it prints in the margin.
    if any(run.op == "delete" and run.doubtful and "…" in run.text for run in runs):
        marked.doubts += ("deletions_unmarked",)
    if container.unbalanced:
        marked.doubts += ("unbalanced_bracket",)
    container.runs[:] = [
        Run("keep", run.text, doubtful=run.doubtful) if run.op == "keep" else run
        for run in tidy(runs)
    ]


def _block(source: StyledBlock, to_runs: Callable[[Sequence[Span]], list[Run]]) -> Block:
    if isinstance(source, StyledParagraph):
        return Paragraph(to_runs(source.spans), source.page, source.heading)
    rows = [
        [Cell(to_runs(c.spans), c.colspan, c.rowspan, _is_emphasised(c.spans)) for c in row]
        for row in source.rows
    ]
    return Table(rows, source.page, source.grid)


def _is_emphasised(spans: Sequence[Span]) -> bool:
    words = [span for span in spans if any(map(str.isalnum, span.text))]
    return bool(words) and all(span.style & (Style.BOLD | Style.ITALIC) for span in words)
