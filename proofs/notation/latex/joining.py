"""The last stage of spelling: signs of several tokens become one, and braces that print nothing go."""

from __future__ import annotations

from proofs.notation.latex.signs import (
    COLUMN,
    COUNTED,
    DOTS,
    GAP,
    GREEK,
    IMPLIES,
    PAIRS,
    RELATIONS,
    ROW,
    STACKS,
    TIMES,
    is_letter,
)
from proofs.notation.latex.tokens import (
    Token,
    argument,
    group_end,
    split,
    text_at,
)

_HOLD_TOGETHER = RELATIONS | {r"\over", r"\choose", r"\atop", r"\brace", r"\brack", r"\bangle", ROW, "&"}
_WITHOUT_ARGUMENT = GREEK | RELATIONS | {TIMES, GAP, DOTS, IMPLIES}


def joined(tokens: list[Token]) -> list[Token]:
    """Signs that take several tokens become one, and braces around a lone sign go."""
    result: list[Token] = []
    for at, token in enumerate(tokens):
        last, before = text_at(result, len(result) - 1), text_at(result, len(result) - 2)
        if token.text == r"\,":
            continue
        if text_at(tokens, at - 1) == r"\,":
            token = token._replace(spaced=True)
        if token.text == "}" and last == "{" and before not in ("_", "^", r"\frac"):
            result.pop()
        elif token.text == "}" and before == "{" and (last in RELATIONS or last in ("+", "-", ",", TIMES)):
            result[-2:] = result[-1:]
        elif (last, token.text) in PAIRS and not token.spaced:
            result[-1] = result[-1]._replace(text=PAIRS[last, token.text])
        elif token.text == last and (last == "." or (last == TIMES == before)):
            result[-1 - (last == TIMES) :] = [result[-1]._replace(text=DOTS)]
        elif last != DOTS or token.text not in (".", DOTS):
            result.append(token)
    return result


def unbraced(tokens: list[Token]) -> list[Token]:
    """{g}(x) and g{(x)} print as g(x), and 2{a + b} as 2a + b. Braces that hold an argument stay."""
    arguments, dropped = set(), set()
    for at, token in enumerate(tokens):
        text = token.text
        is_command = text[0] == "\\" and text[1:].isalpha() and text not in _WITHOUT_ARGUMENT
        if text in ("_", "^") or (is_command and text not in (r"\over", r"\choose", *STACKS)):
            arguments.add(at + 1)
            if text in (r"\frac", r"\binom", COLUMN, COUNTED):
                arguments.add(argument(tokens, at + 1)[1])
        elif text == "{" and at not in arguments and (end := group_end(tokens, at)) is not None:
            is_bracket = text_at(tokens, at + 1) == "(" and group_end(tokens, at + 1) == end - 1
            signs = {each.text for each in split(tokens[at + 1 : end], ("+", "-", *_HOLD_TOGETHER))[1]}
            if (
                is_bracket
                or (signs and signs.isdisjoint(_HOLD_TOGETHER))
                or (end == at + 2 and is_letter(tokens[at + 1].text))
            ):
                dropped |= {at, end}
    # The letter must not run into a word with those around it.
    return [
        token._replace(spaced=True) if at - 1 in dropped and is_letter(token.text) else token
        for at, token in enumerate(tokens)
        if at not in dropped
    ]
