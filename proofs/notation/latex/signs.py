"""The signs of a formula, each under its usual spelling."""

from __future__ import annotations

import re

from proofs.notation.latex.tokens import word_set

GAP, ROW, DOTS, TIMES = r"\quad", "\\\\", r"\dots", r"\cdot"
#: An equals sign that asks a question, or that holds in one case only.
QUERIED = r"\overset{?}{=}"
DEFINES = ":="
#: Stands for a matrix of one column and two rows, which prints alike. An author's own becomes \binom.
COLUMN = r"\dbinom"
#: Stands for a brace over one repeated term or factor. Its second argument says how often.
COUNTED = r"\underbrace"
#: Wilf's arrows between a sequence and its generating function.
ORDINARY, EXPONENTIAL = r"\overset{ops}{\leftrightarrow}", r"\overset{egf}{\leftrightarrow}"
ORDERS = {"<": "<", r"\le": "<=", ">": ">", r"\ge": ">=", r"\ne": "!="}
#: The signs that make a claim, each with its relation.
CLAIMING = {
    "=": "=",
    QUERIED: "=",
    r"\sim": "~",
    **{sign: own for sign, own in ORDERS.items() if own != "!="},
}
RELATIONS = frozenset(["=", QUERIED, DEFINES, ORDINARY, EXPONENTIAL, *ORDERS]) | word_set(
    r"""\approx \sim \simeq \equiv \cong \propto \ll \gg \lesssim \gtrsim \asymp \doteq \in \notin \subset
    \subseteq \supset \supseteq \to \mapsto \gets \prec \preceq \succ \succeq \nmid"""
)
IMPLIES = r"\implies"
GREEK = word_set(
    r"""\alpha \beta \gamma \delta \epsilon \varepsilon \zeta \eta \theta \vartheta \iota \kappa \lambda \mu
    \nu \xi \pi \rho \sigma \tau \upsilon \phi \varphi \chi \psi \omega \Gamma \Theta \Lambda \Xi \Phi \Psi
    \Omega \ell \Delta \nabla \varrho \varsigma \varpi \varkappa \Upsilon"""
)
BOLD = word_set(r"\mathbf \boldsymbol \vec")
#: A letter under one of these is one token, and a letter of its own.
DECORATIONS = BOLD | word_set(
    r"""\bar \hat \tilde \overline \underline \widehat \widetilde \check \dot \ddot \breve \mathring \mathcal
    \mathscr \mathfrak \mathbb"""
)
_DECORATED = re.compile(r"((?:\\[a-z]+\{)+)(\\?[A-Za-z]+)\}+")

_SAME = {
    r"\frac": r"\dfrac \tfrac \cfrac \nicefrac \sfrac",
    r"\binom": r"\dbinom \tbinom",
    r"\le": r"\leq \leqslant \leqq ≤ ⩽",
    r"\ge": r"\geq \geqslant \geqq ≥ ⩾",
    r"\ne": r"\neq ≠",
    "<": r"\lt",
    ">": r"\gt",
    "-": "− –",
    "/": r"\div ÷ \slash",
    "|": r"\vert \mid \lvert \rvert",
    "[": r"\lbrack",
    "]": r"\rbrack",
    "(": r"\lparen",
    ")": r"\rparen",
    r"\{": r"\lbrace",
    r"\}": r"\rbrace",
    "'": r"\prime ′ ’",
    ":": r"\colon",
    r"\sum": "∑",
    r"\prod": "∏",
    r"\in": "∈",
    r"\infty": "∞",
    r"\approx": "≈",
    r"\forall": "∀",
    r"\to": r"\rightarrow \longrightarrow →",
    r"\gets": r"\leftarrow",
    r"\lfloor": "⌊",
    r"\rfloor": "⌋",
    r"\lceil": "⌈",
    r"\rceil": "⌉",
    TIMES: r"\times * \ast \cdotp \centerdot · ⋅ × ∗",
    DOTS: r"\ldots \cdots \dotsb \dotsc \dotsm \dotso \hdots … ⋯",
    DEFINES: r"\coloneqq \coloneq \eqqcolon \triangleq \defeq \eqdef ≔",
    IMPLIES: r"\Rightarrow \Longrightarrow \Leftrightarrow \Longleftrightarrow \iff \Leftarrow \impliedby "
    r"\Longleftarrow \leftrightarrow \longleftrightarrow \therefore \because \leadsto ⇒ ⟹ ⇔ ⟺ ∴",
    GAP: r"\qquad \hfill \qed \qedhere \checkmark ∎ ✓ ， 。",
    ROW: r"\cr \newline",
    r"\begin{cases}": r"\begin{dcases}",
    r"\end{cases}": r"\end{dcases}",
    "_": r"\sb",
    "^": r"\sp",
    r"\|": r"\Vert \lVert \rVert",
    r"\mathbf": r"\bold",
    r"\boldsymbol": r"\bm \pmb",
    r"\mathbb": r"\Bbb \mathbbm \mathds",
    r"\vec": r"\overrightarrow",
}
SPELLING = {other: usual for usual, others in _SAME.items() for other in others.split()}
PAIRS = {
    (":", "="): DEFINES,
    ("=", ":"): DEFINES,
    ("<", "="): r"\le",
    (">", "="): r"\ge",
    ("=", ">"): IMPLIES,
    ("=", "="): "=",
    ("<", "<"): "<<",
    (">", ">"): ">>",
    (r"\not", "="): r"\ne",
}
#: How the fences of a stack of two entries are written as one infix command.
STACK_OF_FENCES = {"[]": r"\brack", r"\{\}": r"\brace", r"\langle\rangle": r"\bangle", "<>": r"\bangle"}
STACKS = frozenset(STACK_OF_FENCES.values())


def is_letter(text: str) -> bool:
    if len(text) == 1:
        return text.isascii() and text.isalpha()
    return text in GREEK or bool(decorations_of(text))


def decorations_of(text: str) -> list[str]:
    """Of a letter, the outermost first."""
    found = _DECORATED.fullmatch(text) if text.endswith("}") else None
    commands = found[1].split("{")[:-1] if found else []
    return commands if DECORATIONS.issuperset(commands) else []


def name_of(letter: str) -> str:
    r"""
    >>> name_of(r"\alpha"), name_of(r"\hat{\mathbf{x}}")
    ('alpha', 'x_bf_hat')
    """
    marks = [each[1:].removeprefix("math") for each in reversed(decorations_of(letter))]
    return "_".join([letter.rpartition("{")[2].strip("\\}") if marks else letter.lstrip("\\"), *marks])


def is_digit(text: str) -> bool:
    return len(text) == 1 and text in "0123456789"


def words_of(text: str) -> str | None:
    """The words of a token that stands for text within a formula."""
    return text[6:-1] if text.startswith("\\text{") else None
