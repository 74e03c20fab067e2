"""Turns Markdown with maths into LaTeX that has the same line numbers."""

from __future__ import annotations

import html
import re

SUFFIXES = (".md", ".markdown", ".mdx", ".rmd", ".qmd", ".mkd")

_FENCE = re.compile(r"[ \t>]*(`{3,}|~{3,})\s*\{?([^\s`}]*)[^`]*")
_MATH_FENCES = ("math", "katex")
_DISPLAYS = "equation|align|alignat|aligned|gather|multline|eqnarray|flalign|split"
# No inline formula or code runs over a blank line.
_WITHIN = r"(?:[^\n]|\n(?![ \t>]*\n))"
# Inline maths is an atomic group, because possessive repeats match wrongly before Python 3.11.5.
_SPAN = re.compile(
    rf"""(?P<hidden><!--.*?(?:-->|\Z)|<(?P<tag>pre|code|script|style)\b.*?(?:</(?P=tag)>|\Z)|\\\$)
    |\$`(?P<quoted>[^`]{{1,5000}})`\$
    |(?P<code>(?P<ticks>`{{1,3}}){_WITHIN}{{1,2000}}?(?P=ticks))
    |\$\$(?P<dollars>(?:(?!\n[ \t]*\n[A-Za-z\#*]{{2,}}[ ][A-Za-z]).){{1,20000}}?)\$\$
    |(?P<slashes>\\\\?)\[(?P<square>(?:(?!\\\[).){{1,20000}}?)(?P=slashes)\]
    |(?P<slash>\\\\?)\((?P<round>{_WITHIN}{{1,2000}}?)(?P=slash)\)
    |(?P<bare>\\begin\{{(?P<name>(?:{_DISPLAYS})\*?)\}}.{{1,20000}}?\\end\{{(?P=name)\}})
    |\$(?!\$|\d[^$]{{0,2000}}\s\$\w)
        (?P<inline>(?>(?:\\text\{{[^{{}}]*\}}|\\.|(?![$\\]){_WITHIN}){{1,2000}}))\$(?!\d)
    |(?P<unclosed>\$\$)""",
    re.VERBOSE | re.DOTALL,
)
_HEADING = re.compile(r"(?m)(?<=\n)[ \t]{0,3}#{1,6}[ \t]+([^\n]*)")
_ITEM = re.compile(r"(?<=\n)[ \t>]*(?:[-*+|]|\d+[.)])(?=[ \t])|\|")


def to_latex(text: str) -> str:
    r"""
    >>> to_latex("It costs 5% of $x_1$, not `$y$`.")
    'It costs 5  of \\(x_1\\), not  .'
    """
    text, parts, position = "\n" + _without_fences(text), [], 0
    for found in _SPAN.finditer(text):
        parts += [_prose(text[position : found.start()]), _span(found)]
        position = found.end()
    return "".join([*parts, _prose(text[position:])])[1:]


def _without_fences(text: str) -> str:
    lines, opened = [], None
    for line in text.split("\n"):
        fence = _FENCE.fullmatch(line)
        if opened is None and fence:
            opened = fence
            line = "$$" * (opened[2] in _MATH_FENCES)
        elif opened is not None:
            if closes := bool(fence and fence[1].startswith(opened[1]) and not fence[2]):
                line = "$$"
            line = line if opened[2] in _MATH_FENCES else ""
            opened = None if closes else opened
        lines.append(line)
    return "\n".join(lines)


def _prose(text: str) -> str:
    text = re.sub(r"[\\%{}$~]|</?[a-zA-Z][^<>\n]{0,200}>|(?<=\n)[ \t]*>[ \t>]*(?=\n)", " ", text)
    text = _ITEM.sub(r"\\item ", _HEADING.sub(r"\\section*{\1}", text))
    return re.sub(r"\*\*|__|(?<=\n)[ \t]*>", " ", text)


def _span(found: re.Match[str]) -> str:
    if found["hidden"] or found["code"]:
        return " " + "%\n" * found[0].count("\n")
    if found["unclosed"]:
        return "\\[\\par "
    if found["bare"]:
        return rf"\[{_formula(found['bare'])}\]"
    if found["square"] and not re.search(r"[\\=^_]", found["square"]):
        return _prose(found[0])  # Escaped brackets, as around a citation.
    formula = _formula(next(filter(None, found.group("dollars", "square", "quoted", "round", "inline"))))
    is_display = found["square"] or (found["dollars"] and not _is_in_a_sentence(found))
    return rf"\[{formula}\]" if is_display else rf"\({formula}\)"


def _is_in_a_sentence(found: re.Match[str]) -> bool:
    """Some dialects write all formulas between double dollars. A long one is a display wherever it stands."""
    before = found.string[max(0, found.start() - 200) : found.start()].rpartition("\n")[2]
    after = found.string[found.end() : found.end() + 200].partition("\n")[0]
    return len(found[0]) < 40 and "\n" not in found[0] and bool(re.search(r"[^\W\d_]{2}|\|", before + after))


def _formula(text: str) -> str:
    """Without the escapes that keep Markdown's hands off it."""
    text = re.sub(r"(?<=\n)(?:[ \t]*>)+", " ", text)
    text = re.sub(r"&(?:lt|gt|amp|nbsp);", lambda entity: html.unescape(entity[0]), text)
    if re.search(r"(?<!\\)\\\\(?:frac|sum|left|cdot)", text) and not re.search(r"(?<!\\)\\[a-z]", text):
        text = text.replace("\\\\", "\\")
    text = re.sub(r"\\{3,}(?=\s)", r"\\\\", text)
    text = re.sub(r"(?<!\\)\\\\(?=[{},;])", r"\\", text)
    text = re.sub(r"(?<!\\)\\([_*])", r"\1", text)
    # A comment on the last line would hide the closing delimiter, and a blank line would end the formula.
    text = re.sub(r"(?<!\\)%(?=[^\n]*\Z)", r"\\%", text)
    return re.sub(r"\n(?=[ \t]*\n)", "\n%", text) + " " * text.endswith("\\")
