"""One spelling for each mathematical sign, with all that only changes the look taken out."""

from __future__ import annotations

import re
import unicodedata
from collections import Counter
from itertools import takewhile

from proofs.notation.latex.joining import joined, unbraced
from proofs.notation.latex.signs import (
    BOLD,
    COLUMN,
    COUNTED,
    DECORATIONS,
    DEFINES,
    DOTS,
    EXPONENTIAL,
    GAP,
    IMPLIES,
    ORDINARY,
    QUERIED,
    RELATIONS,
    ROW,
    SPELLING,
    STACK_OF_FENCES,
    TIMES,
    is_letter,
    words_of,
)
from proofs.notation.latex.tokens import (
    CLOSERS,
    OPENERS,
    PARAGRAPH,
    Token,
    Tokens,
    Unread,
    after_option,
    argument,
    environment,
    group_end,
    source_text,
    split,
    text_at,
    word_set,
)

#: Environments that only arrange the rows of a display.
ARRANGEMENTS = frozenset(["split", "aligned", "gathered", "alignedat", "multlined", "array"])

MAX_TOKENS = 20_000
MAX_DEPTH = 40
_LONGEST_COLUMN, _LONGEST_FENCE = 100, 1_000

_SPACES = word_set(r"\, \; \: ~ \> \enspace \thinspace \space") | {"\\ ", "\xa0"}
_SIZE = re.compile(r"\\(?:left|right|middle|[bB]igg?[lrm]?|m(?:left|right))")
_DECORATION = re.compile(
    r"\\(?:\\|text(?:rm|it|bf|sf|tt|sc|up)?|emph|rm|it|bf|tiny|\w*ref|cite\w*|label|\w*dots)"
)
_SILENT = word_set(
    r"""\displaystyle \textstyle \scriptstyle \limits \nolimits \nonumber \notag \! \allowbreak \nobreak
    \relax \strut \mathstrut \small \footnotesize \scriptsize \normalsize \large \Large \LARGE
    \protect \displaybreak \xspace \hline \negthinspace \noindent \centering \/ \MoveEqLeft"""
) | {PARAGRAPH, "\u200b", "\ufeff"}
_SILENT_WITH_ARGUMENT = word_set(r"""\label \tag \phantom \hphantom \vphantom \vspace \color \index""")
_WRAPPERS = word_set(
    r"""\boxed \Aboxed \ensuremath \lefteqn \mathclap \mathllap \mathrlap \smash \mathop \mathrel \mathbin
    \mathord \shoveleft \shoveright \textcolor \colorbox \underbrace \overbrace \smashoperator \eqalign
    \displaylines"""
)
_PROSE = word_set(
    r"""\text \mbox \hbox \textrm \textit \textbf \textsf \texttt \textsc \textnormal \textup \emph
    \intertext \shortintertext \mathrm \mathit \mathsf \operatorname \footnote \eqref \ref"""
)
_GAPS = word_set(r"\hspace \mspace")
_GENERATES = {"ops": ORDINARY, "ogf": ORDINARY, "egf": EXPONENTIAL}
_END_MARKS = word_set(r"\square \blacksquare \Box \downarrow \Downarrow \Updownarrow")
_FONTS = frozenset([r"\rm", r"\it", r"\sf"])
_OLD_FONTS = {r"\bf": r"\mathbf", r"\cal": r"\mathcal"}
_LENGTH = re.compile(r"\\(?:(?:above|below)display(?:short)?skip|jot|arraycolsep|(?:thin|med|thick)muskip)")
_AMOUNT = re.compile(r"=?[-+]?[\d.]+(?:pt|em|ex|mm|cm|in|mu)")
_SUPERSCRIPTS = dict(zip("⁰¹²³⁴⁵⁶⁷⁸⁹ⁿ⁺⁻", "0123456789n+-", strict=True))


def respell(tokens: Tokens) -> list[Token]:
    r"""
    >>> from proofs.notation.latex.tokens import word_set, tokenize
    >>> source_text(respell(tokenize(r"\left(\dfrac1n\right) \overset{(1)}{=} x \label{a}")))
    '(\\frac1n) = x'
    """
    if len(tokens) > MAX_TOKENS:
        raise Unread(f"the formula is longer than the limit of {MAX_TOKENS:,} tokens", tokens[0])
    unclosed: Counter[str] = Counter()
    for token in tokens:
        opener = CLOSERS.get(token.text, token.text)
        if opener in OPENERS:
            unclosed[opener] = max(0, unclosed[opener] + (1 if opener == token.text else -1))
            if unclosed[opener] > MAX_DEPTH:
                raise too_deep(token)
    return unbraced(joined(_respell(tokens, 0)))


def too_deep(token: Token | None) -> Unread:
    return Unread(f"the formula is nested deeper than the limit of {MAX_DEPTH}", token)


def _respell(tokens: Tokens, depth: int) -> list[Token]:
    if depth > MAX_DEPTH:
        raise too_deep(tokens[0] if tokens else None)
    result: list[Token] = []
    at = 0
    while at < len(tokens):
        found, after = _next(tokens, at, depth + 1)
        result += [found[0]._replace(spaced=tokens[at].spaced), *found[1:]] if found else []
        at = after
    return result


def _next(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int]:
    """What the token at `at` becomes, with any arguments that it takes, and where those end."""
    token, after = tokens[at], at + 1
    text = token.text
    if text in _SILENT:
        return [], after
    for construct in (_column, _rows_in_braces, _decorated, _setting, _fenced):
        if (found := construct(tokens, at, depth)) is not None:
            return found
    if text in _END_MARKS and text_at(tokens, after) in ("", ROW, ".", "}"):
        return [token._replace(text=GAP)], after
    if text == r"\{" and after < len(tokens) and (name := environment(tokens[after])) is not None:
        # A brace before rows makes cases, or gathers equations where it begins a formula.
        if _begins(tokens, at):
            return [], after
        end = next((at for at in range(after, len(tokens)) if environment(tokens[at], "end") == name), after)
        opener, closer = (token._replace(text=rf"\{edge}{{cases}}") for edge in ("begin", "end"))
        return [opener, *_respell(tokens[_arrangement(tokens, after)[1] : end], depth), closer], end + 1
    if text in ("(", "[") and _opens_equations(tokens, at):
        return [], after
    if text in (r"\}", ")", "]") and _ends_rows(tokens, at):
        return [token._replace(text=GAP)], after
    if environment(token) == "cases" and _begins(tokens, at):
        end = next(
            (at for at in range(after, len(tokens)) if environment(tokens[at], "end") == "cases"), after
        )
        return _respell(tokens[after:end], depth), end + 1
    if text == r"\genfrac":
        return _general_fraction(tokens, at, depth)
    if text in (r"\left", r"\right") and text_at(tokens, after) in ("<", ">"):
        return [token._replace(text=r"\langle" if tokens[after].text == "<" else r"\rangle")], after + 1
    if _SIZE.fullmatch(text):
        return [], after + (text_at(tokens, after) == ".")
    if text in _SPACES:
        while text_at(tokens, after) in _SPACES:
            after += 1
        return [token._replace(text=GAP if after > at + 1 else r"\,")], after
    if text in _SILENT_WITH_ARGUMENT or text in _GAPS:
        _, after = argument(tokens, after + (text_at(tokens, after) == "*"))
        return [token._replace(text=GAP)] * (text in _GAPS), after
    if text in (r"\eqno", r"\leqno"):
        return [], len(tokens)
    if text == ROW:
        after += text_at(tokens, after) == "*"
        skip = after_option(tokens, after)
        return [token], skip if re.fullmatch(
            r"\[[-\d. ]*[a-z]{2}\]|.*\\jot\]", _raw(tokens[after:skip])
        ) else after
    if environment(token) in ARRANGEMENTS:
        return _arrangement(tokens, at)
    if environment(token, "end") in ARRANGEMENTS - {"array"}:
        return [], after
    if text in (r"\overset", r"\stackrel", r"\underset", r"\xlongequal"):
        return _annotated(tokens, at, depth)
    if text in (r"\xrightarrow", r"\xleftarrow"):
        return [token._replace(text=r"\to")], argument(tokens, after_option(tokens, after))[1]
    if text in _WRAPPERS:
        return _unwrapped(tokens, at, depth)
    if text == r"\substack":
        rows, after = _unwrapped(tokens, at, depth)
        return [each._replace(text=";") if each.text == ROW else each for each in rows], after
    if text in _PROSE:
        content, after = argument(tokens, after + (text_at(tokens, after) == "*"))
        is_braced = text_at(tokens, after - 1) == "}"
        return _prose(
            token, content if is_braced else [each._replace(spaced=False) for each in content], depth
        ), after
    if text == "{" and text_at(tokens, after) in _FONTS:
        content, after = argument(tokens, at)
        return _prose(token._replace(text=r"\mathrm"), content[1:], depth), after
    if text in _SUPERSCRIPTS:
        while text_at(tokens, after) in _SUPERSCRIPTS:
            after += 1
        digits = [_SUPERSCRIPTS[each.text] for each in tokens[at:after]]
        return [token._replace(text=each) for each in ("^", "{", *digits, "}")], after
    return [token._replace(text=SPELLING.get(text) or _greek(text) or text)], after


def _is_decoration(text: str) -> bool:
    """Of the commands in a piece of text that has no words."""
    return _is_blank(text) or SPELLING.get(text) in (GAP, ROW) or bool(_DECORATION.fullmatch(text))


def _is_blank(text: str) -> bool:
    return text in _SILENT or text in _SPACES or text in ("&", GAP) or bool(_SIZE.fullmatch(text))


def _opens_equations(tokens: Tokens, at: int) -> bool:
    """Whether this bracket begins the formula, and gathers rows that are equations."""
    if at + 1 >= len(tokens) or (name := environment(tokens[at + 1])) not in ARRANGEMENTS:
        return False
    rows = takewhile(lambda each: environment(each, "end") != name, tokens[at:])
    return _begins(tokens, at) and any(each.text == "=" for each in rows)


def _begins(tokens: Tokens, at: int) -> bool:
    place = 0
    while place < at and (_is_blank(text := tokens[place].text) or text in _SILENT_WITH_ARGUMENT):
        place = argument(tokens, place + 1)[1] if text in _SILENT_WITH_ARGUMENT else place + 1
    return place == at


def _ends_rows(tokens: Tokens, at: int) -> bool:
    """Whether this bracket comes straight after an arrangement of rows, and only gathers them."""
    before = next((tokens[place] for place in reversed(range(at)) if not _is_blank(tokens[place].text)), None)
    if before is None or environment(before, "end") not in ARRANGEMENTS:
        return False
    first = next(place for place, each in enumerate(tokens) if not _is_blank(each.text))
    return tokens[at].text == r"\}" or _opens_equations(tokens, first)


def _raw(tokens: Tokens) -> str:
    return "".join(token.text for token in tokens)


def _greek(text: str) -> str | None:
    name = unicodedata.name(text, "") if len(text) == 1 and not text.isascii() else ""
    letter = name.rpartition(" ")[2].lower().replace("lamda", "lambda")
    if not name.startswith("GREEK"):
        return None
    return "\\" + (letter.capitalize() if "CAPITAL" in name else letter)


def _column(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int] | None:
    """A matrix of one column and two rows, as some authors write a binomial coefficient."""
    token = tokens[at]
    if token.text == r"\pmatrix":
        content, after = argument(tokens, at + 1)
    elif environment(token) == "pmatrix":
        ahead = [each.text for each in tokens[at : at + _LONGEST_COLUMN]]
        if r"\end{pmatrix}" not in ahead:
            return None
        after = at + ahead.index(r"\end{pmatrix}") + 1
        content = tokens[at + 1 : after - 1]
    else:
        return None
    rows = [row for row in split(content, (ROW, r"\cr"))[0] if row]
    if len(rows) != 2 or any(each.text in ("&", r"\pmatrix") or environment(each) for each in content):
        return None
    opener, closer = (token._replace(text=brace, spaced=False) for brace in "{}")
    entries = [each for row in rows for each in (opener, *_respell(row, depth), closer)]
    return [token._replace(text=COLUMN), *entries], after


def _rows_in_braces(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int] | None:
    """Two rows of one entry between braces, as a Stirling number is written."""
    start = at + bool(_SIZE.fullmatch(tokens[at].text))
    is_fenced = SPELLING.get(text := text_at(tokens, start), text) == r"\{" and start + 1 < len(tokens)
    start = start + 1 if is_fenced else at
    if (name := environment(tokens[start])) not in (("smallmatrix", "matrix") if is_fenced else ("Bmatrix",)):
        return None
    ahead = [each.text for each in tokens[start : start + _LONGEST_COLUMN]]
    if rf"\end{{{name}}}" not in ahead or "&" in ahead[: (length := ahead.index(rf"\end{{{name}}}"))]:
        return None
    rows, after = (
        [row for row in split(tokens[start + 1 : start + length], [ROW])[0] if row],
        start + length + 1,
    )
    after += is_fenced and bool(_SIZE.fullmatch(text_at(tokens, after)))
    if len(rows) != 2 or (is_fenced and SPELLING.get(text := text_at(tokens, after), text) != r"\}"):
        return None
    return _stack(tokens[at], r"\brace", rows, depth), after + is_fenced


def _decorated(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int] | None:
    r"""\hat{b}, {\bf b} and \hat{b_2} begin with one letter. In an exponent, a bar is a power."""
    token, command = tokens[at], SPELLING.get(tokens[at].text, tokens[at].text)
    if command == "{" and text_at(tokens, at + 1) in _OLD_FONTS:
        (font, *content), after = argument(tokens, at) if group_end(tokens, at) else ([token], at)
        command = _OLD_FONTS.get(font.text, "")
    elif command in DECORATIONS:
        found, after = argument(tokens, at + 1)
        content = list(found)
    else:
        return None
    is_raised = "^" in (text_at(tokens, at - 1), text_at(tokens, at - 1 - (text_at(tokens, at - 1) == "{")))
    if not command or (is_raised and command in (r"\bar", r"\overline", r"\underline")):
        return None
    inner = _respell(content, depth)
    if command in BOLD and split(inner, "=")[1]:
        return inner, after  # A whole equation in bold.
    is_indexed = text_at(inner, 1) == "_" and argument(inner, 2)[1] == len(inner)
    if is_letter(text_at(inner, 0)) and (len(inner) == 1 or is_indexed):
        return [token._replace(text=f"{command}{{{inner[0].text}}}"), *inner[1:]], after
    return [token._replace(text=command), *_braced(token, inner)], after


def _braced(like: Token, tokens: Tokens) -> list[Token]:
    return [like._replace(text="{", spaced=False), *tokens, like._replace(text="}", spaced=False)]


def _setting(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int] | None:
    r"""\abovedisplayskip=2pt is no equation."""
    if tokens[at].text == r"\setlength":
        return [], argument(tokens, argument(tokens, at + 1)[1])[1]
    if _LENGTH.fullmatch(tokens[at].text) and (amount := _AMOUNT.match(_raw(tokens[at + 1 : at + 12]))):
        return [], at + 1 + len(amount[0])
    return None


def _fenced(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int] | None:
    r"""What only \left and \right show: the reach of an evaluation bar, and a stack of two entries."""
    if tokens[at].text != r"\left":
        return None
    level, end = 0, at
    for end in range(at, min(len(tokens), at + _LONGEST_FENCE)):
        if not (level := level + (tokens[end].text == r"\left") - (tokens[end].text == r"\right")):
            break
    fences = "".join(SPELLING.get(each, each) for each in (text_at(tokens, at + 1), text_at(tokens, end + 1)))
    token, content = tokens[at], tokens[at + 2 : end]
    if not level and fences == ".|" and text_at(tokens, end + 2) in ("_", "^"):
        opener, closer, bar = (token._replace(text=each) for each in "()|")
        return [opener, *_respell(content, depth), closer, bar], end + 2
    content = content[1:-1] if argument(content, 0)[1] == len(content) > 2 else content
    if not level and fences in (*STACK_OF_FENCES, "()") and len(rows := split(content, [r"\atop"])[0]) == 2:
        return _stack(token, STACK_OF_FENCES.get(fences, r"\choose"), rows, depth), end + 2
    return None


def _stack(token: Token, command: str, rows: list[Tokens], depth: int) -> list[Token]:
    top, bottom = (_respell(row, depth) for row in rows)
    return _braced(token, [*top, token._replace(text=command), *bottom])


def _general_fraction(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int]:
    """Its delimiters are arguments, and must not pass for relations."""
    token, after, parts = tokens[at], at + 1, []
    for _ in range(6):
        part, after = argument(tokens, after)
        parts.append(part)
    shape = _raw([*parts[0], *parts[1]]), _raw(parts[2])[:1]
    if shape[0] in STACK_OF_FENCES and shape[1] == "0":
        return _stack(token, STACK_OF_FENCES[shape[0]], parts[4:], depth), after
    if (name := {("()", "0"): r"\binom", ("", ""): r"\frac"}.get(shape)) is None:
        return [token], after
    opener, closer = (token._replace(text=brace, spaced=False) for brace in "{}")
    entries = (each for part in parts[4:] for each in (opener, *_respell(part, depth), closer))
    return [token._replace(text=name), *entries], after


def _arrangement(tokens: Tokens, at: int) -> tuple[list[Token], int]:
    """An array is kept, since it may be a matrix: see `units`."""
    name, after = environment(tokens[at]), at + 1
    if _raw(tokens[after : after + 3]) in ("[t]", "[b]", "[c]"):
        after += 3
    if name in ("alignedat", "array"):
        _, after = argument(tokens, after)
    return [tokens[at]] * (name == "array"), after


def _annotated(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int]:
    note, after = argument(tokens, at + 1)
    signs, start = [tokens[at]._replace(text="=")], after
    if tokens[at].text != r"\xlongequal":
        # The package aligned-overset lets a tab stand between the note and its sign.
        tab = tokens[after : after + (text_at(tokens, after) == "&")]
        sign, after = argument(tokens, after + len(tab))
        signs = _respell(sign, depth)
        if tab:
            return [*tab, *_annotated([*tokens[at:start], *_braced(tab[0], sign)], 0, depth)[0]], after
    if len(signs) != 1 or signs[0].text not in RELATIONS | {IMPLIES}:
        return [tokens[at]], after
    said = re.sub(r"\\(?:text\w*|math\w*|rm|mbox|tiny)|[{}.]", "", _raw(note))
    if signs[0].text == IMPLIES and said in _GENERATES:
        return [signs[0]._replace(text=_GENERATES[said])], after
    if signs[0].text == "=":
        if re.fullmatch(r"(?i)def|df|\\Delta|\\triangle", said):
            return [signs[0]._replace(text=DEFINES)], after
        if re.fullmatch(r"[?!dD]|as|law|\w=-?\d+", said):
            return [signs[0]._replace(text=QUERIED)], after
    return signs, after


def _unwrapped(tokens: Tokens, at: int, depth: int) -> tuple[list[Token], int]:
    token, after = tokens[at], at + 1
    if token.text in (r"\textcolor", r"\colorbox"):
        _, after = argument(tokens, after_option(tokens, after))
    content, after = argument(tokens, after)
    inner = _respell([each for each in content if each.text != "$" or token.text != r"\colorbox"], depth)
    if token.text in (r"\mathbin", r"\mathrel") and any(
        is_letter(each.text) or words_of(each.text) for each in inner
    ):
        return [token._replace(text=f"{token.text}{{{_raw(content)}}}")], after
    if token.text.endswith("brace") and text_at(tokens, after) in ("_", "^"):
        label, after = argument(tokens, after + 1)
        if _repeats(inner) and (count := [each for each in _respell(label, depth) if each.text != GAP]):
            return [token._replace(text=COUNTED), *_braced(token, inner), *_braced(token, count)], after
    is_seen_as_one = token.text.endswith(("brace", "boxed")) and text_at(inner, 0) not in ("+", "-")
    is_seen_as_one &= not any(each.text in RELATIONS or each.text == DOTS for each in inner)
    is_script = text_at(tokens, at - 1) in ("_", "^")
    if is_seen_as_one and not is_script and split(inner, ("+", "-"))[1]:
        return [token._replace(text="("), *inner, token._replace(text=")")], after
    if is_seen_as_one or is_script or text_at(tokens, after) == "^":
        return [token._replace(text="{"), *inner, token._replace(text="}")], after
    return inner, after


def _repeats(tokens: list[Token]) -> bool:
    """As a + a + ... + a does, or the same product."""
    for sign in ("+", TIMES):
        parts, signs = split(tokens, (sign, DOTS))
        if len({_raw(each) for each in parts if each}) == 1 and len({each.text for each in signs}) == 2:
            return sum(map(bool, parts)) > 1 and not split(parts[0], ("+", "-", ","))[1]
    return False


def _prose(token: Token, content: Tokens, depth: int) -> list[Token]:
    """Words become one token. Formulas among them are set apart, as side notes are."""
    if token.text in (r"\footnote", r"\eqref", r"\ref"):
        return [token._replace(text=GAP)]
    if token.text.startswith(r"\math") and not any(each.text.isalpha() for each in content):
        return _respell(content, depth)
    parts: list[list[Token]] = [[]]
    for each in content:
        if each.text in ("$", r"\(", r"\)"):
            parts.append([])
        else:
            parts[-1].append(each)
    result = []
    gap = token._replace(text=GAP)
    for number, part in enumerate(parts):
        if number % 2:
            result += [gap, *_respell(part, depth), gap]
        elif words := " ".join(re.sub(r"\\[A-Za-z]+|\\.|[{}~]", " ", source_text(part)).split()):
            spaced = part[0].spaced or part[0].text in _SPACES
            is_sign = bool(re.fullmatch(r"[-+=<>!/*]", words))
            result += [gap] * (spaced and not is_sign) + [
                token._replace(text=words if is_sign else rf"\text{{{words}}}")
            ]
        else:
            # A sign that is set as text is still part of the formula.
            result += [each for each in part if each.text[0] == "\\" and not _is_decoration(each.text)][:1]
    row = [token._replace(text=ROW)] * token.text.endswith("intertext")
    return [*row, *result, *row]
