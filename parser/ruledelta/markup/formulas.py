"""Tells a formula's own brackets from those that mark a deletion."""

import re

from ruledelta import vocabulary

_WORDS = rf"\b{vocabulary.choice('structure', 'formula.operators')}\b"
_SIGN = rf"(?:[+×÷*^=·/]|(?<![^\W\d])x(?![^\W\d])|{_WORDS})"
_DASH = "[-−–]"
# "A + B", "1 - D", "D/360": an operand at each end, and an operator between them
_EXPRESSION = re.compile(
    rf"(?!{_SIGN}).*(?:{_SIGN}|\s{_DASH}\s|(?<=\b\w){_DASH}(?=[\w(])|{_DASH}\().*(?<=[\w)\]%])",
    re.IGNORECASE | re.DOTALL,
)
_ENDS_IN_OPERATOR = re.compile(rf"{_SIGN}\s*$", re.IGNORECASE)
_STARTS_WITH_OPERATOR = re.compile(rf"\s*(?:{_SIGN}|[²³])", re.IGNORECASE)
# "100 - " before a bracket
_SUBTRACTED_FROM = re.compile(rf"(?:\d|\b[A-Z]|\)) ?{_DASH} ?$")
_EQUALS = re.compile(rf"\b{vocabulary.choice('structure', 'formula.equals')}:? $", re.IGNORECASE)
# What stands before the first term of a formula: "The rate is ", "Rate: "
_STATES = re.compile(r"(?:^|[:(\[]|\b(?:is|are|be|of|by|as|to|equals?))\s*$")
_VERB = re.compile(r"\b(?:is|are|be|result of) $")
_PRODUCT = re.compile(r"[\w)%] ?(?:[×*÷]|(?<= )x) ?$")
_SEQUEL = re.compile(rf"\s*(?:[.,;](?!\d)|{vocabulary.choice('structure', 'formula.sequels')}\b)")
_FUNCTION = re.compile(
    rf"\b{vocabulary.choice('structure', 'formula.functions')} ?$", re.IGNORECASE
)
# The "P" and the "t-1" of "P[t-1]"
_VARIABLE, _INDEX = re.compile(r"\b[A-Z]{1,3}$"), re.compile(r"[ijknt](?: ?[-+−] ?\d)?")
# "8:30 - 15:00", "2019-2020", "1/4", "and/or": these have an operator's sign, but are no sums.
_NO_SUM = re.compile(rf"[\d:.,$ apm]+(?:{_DASH}|/)[\d:.,$ apm]+|[a-z]{{2,}}/[a-z]{{2,}}")
_LONGEST = 300
_OPERATOR_CHARACTERS = 24


def is_expression(inside: str) -> bool:
    inside = inside.strip()
    return (
        len(inside) <= _LONGEST
        and _EXPRESSION.fullmatch(inside) is not None
        and not ends_in_operator(inside)
    )


def is_part_of_formula(before: str, inside: str, after: str) -> bool:
    """Whether the words around a bracket need it, as "100 x " needs "[1 - (D / 360)]"."""
    if _FUNCTION.search(before):
        return "," in inside or ";" in inside or is_expression(inside)
    if _VARIABLE.search(before) and _INDEX.fullmatch(inside):
        return True
    if not is_expression(inside):
        # Without its bracket, "2 x [A] for each lot" would be a product of one factor.
        is_operand = not (_STARTS_WITH_OPERATOR.match(inside) or ends_in_operator(inside))
        return is_operand and bool(_PRODUCT.search(before)) and follows_formula(after)
    if ends_in_operator(before):
        return True
    # "the price [of oats plus freight] plus tax" reads well without its bracket.
    if _STARTS_WITH_OPERATOR.match(after) and _STATES.search(before):
        return True
    is_needed = _VERB.search(before) and follows_formula(after)
    is_operand = before[-1:].isdigit() or bool(_SUBTRACTED_FROM.search(before) or is_needed)
    return (is_operand or bool(_EQUALS.search(before))) and not _NO_SUM.fullmatch(inside.strip())


def ends_in_operator(text: str) -> bool:
    return _ENDS_IN_OPERATOR.search(text[-_OPERATOR_CHARACTERS:]) is not None


def follows_formula(text: str) -> bool:
    """Whether text goes on from a formula, as " x 2" and ", rounded down" do."""
    return bool(_STARTS_WITH_OPERATOR.match(text) or _SEQUEL.match(text))
