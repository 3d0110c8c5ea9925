"""How a filing refers to a product, and which such references are to the same one."""

import re
import unicodedata
from collections.abc import Iterator, Sequence

from msgspec import Struct

from ruledelta import vocabulary
from ruledelta.model import ProductKind

_WORD = re.compile(r"[^\W_]+(?:\.\d+)?")
_SIGNS = re.compile("[®™℠]|['’]s\\b")


class Alias(Struct, frozen=True, kw_only=True, omit_defaults=True):
    exchange: str
    name: str
    # The words of the name that tell it from others of its kind.
    words: str
    kind: ProductKind | None = None
    codes: tuple[str, ...] = ()
    # The uid of its chapter or rule, and whether that is named for it alone.
    home: int | None = None
    is_namesake: bool = False
    # The filing lists it for the first time.
    is_new: bool = False
    # The `signature` of each product like it that the same filing tells it from.
    rivals: tuple[str, ...] = ()

    @property
    def signature(self) -> str:
        return " ".join([self.name, *self.codes])

    @property
    def known_codes(self) -> set[str]:
        """A short name such as "VX futures" is a code too."""
        is_short = not self.codes and self.words.upper() in self.name.split()
        return {self.words.upper()} if is_short else {code.upper() for code in self.codes}

    def handles(self) -> Iterator[str]:
        yield from (f"code {code}" for code in self.known_codes)
        yield f"name {self.words}"
        if self.home:
            yield f"home {self.home}"


def name_words(name: str, filer: str | None = None) -> list[str]:
    """ "Acme® Oat Futures Contract", filed by Acme, gives ["oat"]."""
    text = unicodedata.normalize("NFKC", _SIGNS.sub("", name)).casefold()
    generic = vocabulary.phrases("library", "products.generic")
    words = [word.removesuffix("s") or word for word in _WORD.findall(generic.sub(" ", text))]
    brand = _WORD.findall((filer or "").casefold())[:1]
    return words[1:] if words[1:] and text.split()[:1] == brand else words


def kind_of(name: str) -> ProductKind | None:
    """For a result that was saved before products had a kind."""
    kinds: tuple[ProductKind, ...] = ("option", "futures", "swap")
    return next((kind for kind in kinds if kind.removesuffix("s") in name.casefold()), None)


def group(aliases: Sequence[Alias]) -> list[list[Alias]]:
    """The aliases of each product. They must come in order of first use."""
    groups: list[list[Alias]] = []
    for alias in aliases:
        open_ = [members for members in groups if _may_join([alias], members)]
        named = [m for m in open_ if any(_is_named_alike(alias, other) for other in m)]
        coded = [m for m in open_ if alias.known_codes & _codes(m)]
        both = [members for members in named if members in coded]
        # A new listing under another name takes over a code; any other use of it is a renaming.
        found = both[-1:] or ([] if alias.is_new else coded[-1:])
        for members in named[::-1]:
            if not found or all(_is_same(members, other) for other in found):
                found.append(members)
        if not found:
            groups.append([alias])
            continue
        first, *others = sorted(found, key=groups.index)
        first += [*(member for members in others for member in members), alias]
        groups = [members for members in groups if members not in others]
    return groups


def _codes(members: Sequence[Alias]) -> set[str]:
    return {code for member in members for code in member.known_codes}


def _may_join(some: Sequence[Alias], others: Sequence[Alias]) -> bool:
    kinds = [{alias.kind for alias in side} for side in (some, others)]
    # A name that gives no kind is not taken for an option.
    if len((kinds[0] | kinds[1]) - {None}) > 1 or ("option" in kinds[0]) != ("option" in kinds[1]):
        return False
    return not any(a.signature in b.rivals or b.signature in a.rivals for a in some for b in others)


def _is_same(some: list[Alias], others: list[Alias]) -> bool:
    """Whether two groups that one alias fits are one product."""
    return some is not others and _may_join(some, others) and not (_codes(some) and _codes(others))


def _is_named_alike(alias: Alias, other: Alias) -> bool:
    if alias.words == other.words:
        return True
    has_other_code = alias.codes and other.codes and not alias.known_codes & other.known_codes
    is_at_home = alias.is_namesake and other.is_namesake and alias.home == other.home
    return is_at_home and not has_other_code
