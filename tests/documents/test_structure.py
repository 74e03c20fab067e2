import pytest

from proofs.documents.context.declarations import Declarations
from proofs.documents.source import read_source
from proofs.runtime.files import Unreadable


@pytest.fixture
def steps(read):
    def run(text, name="paper.tex"):
        return [step.problem or step.printed.replace(" ", "") for step in read(text, name).steps]

    return run


@pytest.mark.parametrize(
    "text",
    [
        "$$a = b$$",
        r"\[ a = b. \]",
        r"so \(a = b\), and",
        r"\begin{equation} a = b \label{x} \tag{3} \end{equation}",
        r"\begin{eqnarray*} a &=& b, \\ \end{eqnarray*}",
        r"\begin{alignat}{2} a &= b &\quad& \text{by (1)} \end{alignat}",
        r"\begin{equation}\begin{split} a &\overset{\text{IH}}{=} b \end{split}\end{equation}",
        r"\[ \begin{array}{rcl} a & = & b \end{array} \]",
        r"\[ \boxed{a = b} \qquad (*) \]",
        r"\[ {\displaystyle a = b} \ \ \ (1) \]",
        r"\[ a = b \eqno(2) \]",
        r"\[ a = \cdots = b \]",
        r"\[ a = b \quad \text{for } n \ge 1 \]",
        "\\[ a = % = c\n b \\]",
        r"\verb|$| \begin{verbatim} $$ \end{verbatim} \iffalse $c = d$ \fi $a = b$",
        r"\newcommand{\be}{\begin{equation}}\def\ee{\end{equation}} \be a = b \ee",
        r"\def\ba#1\ea{\begin{align}#1\end{align}} \ba a &= b \ea",
        r"\newcommand{\eq}[2][a]{#1 = #2} $\eq{b}$",
        r"\newenvironment{shown}{\[}{\]} \begin{shown} a = b \end{shown}",
        r"\let\is= = \let\old\is \renewcommand{\is}{\old} $a \is b$",
        r"\title{$c = d$} \begin{document} $a = b$ \end{document} $e = f$",
    ],
)
def test_one_equation_however_it_is_set(steps, text):
    assert steps(text) == ["a=b"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (r"\begin{align} a &= b \\ &+ c \\[2pt] &= d \end{align}", "a=b+c b+c=d"),
        (r"\begin{align} &a \\ &= b \\ -c &= d \end{align}", "a=b -c=d"),
        (r"\begin{multline} a = b + \\ + c = \\ = d \end{multline}", "a=b+c b+c=d"),
        (r"\begin{align} a \le \\ &= b \end{align}", r"a\leb"),
        (r"\begin{gather} a = b \\ c = d \end{gather}", "a=b c=d"),
        (r"\begin{align} a &= b & c &= d \\ &= e & &= f \end{align}", "a=b b=e c=d d=f"),
        (r"\begin{align} a &= b && \text{since } c = d \\ &= e \end{align}", "a=b b=e c=d"),
        (r"\begin{align} a &= \left( b \right. \\ &\left. + c \right) \end{align}", "a=(b+c)"),
        (r"\begin{align} a &= (b \\ &= c) \end{align}", "a=(b (b=c)"),
        (r"\begin{align} a &= b \\ &\vdots \\ &= c \end{align}", "a=b b=c"),
        (r"\begin{align} x > y: & a \\ =& b \end{align}", "x>y a=b"),
        (r"\[ a = b, \quad c = d \mbox{~and~} e = f \Rightarrow g = h \]", "a=b c=d e=f g=h"),
        (r"\begin{align} a &= b \intertext{with $k$ and $j$,} &= c \end{align}", "a=b b=c"),
        (r"\begin{gather} a = b \\ \text{so } c = d \\ = e \end{gather}", "a=b c=d d=e"),
        (r"\[ a = b \] which is \[ = c \]", "a=b b=c"),
        (r"\[ a = b = \] \[ c \]", "a=b b=c"),
        (r"\[ a = b \] \[ + c \]", "a=b+c"),
        (r"\[ P(X = k) = p \]", "P(X=k)=p"),
    ],
)
def test_chains(steps, text, expected):
    assert steps(text) == expected.split()


def test_a_step_stands_at_its_sign_and_in_its_statement(read):
    text = "\\newtheorem{lem}{Lemma}[section]\n\\section{A}\\section{B}\\begin{lem}\n"
    text += "\\begin{align}\na\n&= b\\\\\n&= c"
    places = [step.place for step in read(text + r"\end{align}\end{lem}").steps]
    assert [(each.line, each.display, each.row) for each in places] == [(5, 1, 1), (6, 1, 2)]
    assert {(each.section, each.statement) for each in places} == {("2", "Lemma 2.1")}


@pytest.mark.parametrize(
    "broken",
    [
        r"\[ x = {y \]",
        r"\[ x = y",
        "$$ x = y and then we have",
        "$x = y\n\n",
        r"\begin{align} x = y \end{equation}",
        r"\[ " + "{" * 3000 + r" \]",
        r"\def\x{\x} \[ \x = 1 \]",
        r"\def\x#1{\x{#1#1}} \[ \x a = 1 \]",
    ],
)
def test_a_broken_display_costs_that_display_alone(steps, broken):
    found = steps(f"$$a = b$$ {broken}\n$$c = d$$ and \\[e = f\\]")
    assert [each for each in found if each in ("a=b", "c=d", "e=f")] == ["a=b", "c=d", "e=f"]


def test_a_macro_that_doubles_stops_at_the_limit(steps):
    names = [f"\\m{'x' * count}" for count in range(40)]
    doubling = "".join(rf"\def{names[at + 1]}{{{names[at]}{names[at]}}}" for at in range(39))
    assert "limit of 100 levels or 100,000 tokens" in steps(rf"\def\m{{a}}{doubling} ${names[-1]} = 1$")[-1]


@pytest.mark.parametrize(
    "text",
    [
        "It costs $5 or $6, 10% more: $a = b$.",
        "`$c = d$` <!-- $e = f$ -->\n```sh\necho $x = $y\n```\n$a = b$",
        "```math\na = b\n```",
        "$`a = b`$",
        "> $$\n> a =\n> b\n> $$",
        "$$\n\\begin{aligned}\na &amp;= b \\\\\\\\\n\n\\end{aligned}\n$$",
        r"\\(a = b\\), as in \[Knuth\]",
        "\\begin{align}\na &= b\n\\end{align}",
    ],
)
def test_markdown(steps, text):
    assert steps(text, "notes.md") == ["a=b"]


def test_markdown_keeps_its_lines(read):
    [step] = read("# Sums\n```\ncode\n```\n<!--\n-->\n$$\n\na = b\n$$", "notes.md").steps
    assert (step.place.line, step.place.section) == (9, "Sums")


def test_included_files_keep_their_own_places(read, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts" / "one.tex").write_text("\n\n$\\x = b$")
    (tmp_path / "mine.sty").write_text(r"\newcommand{\x}{a}")
    [step] = read(r"\usepackage{amsmath,mine} \include{parts/one}").steps
    assert (step.printed, step.place.file, step.place.line) == ("a = b", str(tmp_path / "parts/one.tex"), 3)


def test_an_input_cycle_and_a_missing_file_are_reported(steps, tmp_path):
    (tmp_path / "other.tex").write_text(r"$c = d$ \input paper")
    found = steps(r"$a = b$ \input{other} \input{gone}")
    assert found[:2] == ["a=b", "c=d"]
    assert "includes itself" in found[2]
    assert "gone was not found" in found[3]


@pytest.mark.parametrize("name", ["../outside", "link", "{absolute}"])
def test_input_stays_in_the_folder_unless_more_is_allowed(tmp_path, name):
    (tmp_path / "project").mkdir()
    (tmp_path / "outside.tex").write_text("$c = d$")
    (tmp_path / "project" / "link.tex").symlink_to(tmp_path / "outside.tex")
    paper = tmp_path / "project" / "paper.tex"
    paper.write_text(rf"$a = b$ \input{{{name.format(absolute=tmp_path / 'outside')}}}")
    assert "outside the document's folder" in read_source(str(paper), Declarations()).steps[-1].problem
    assert read_source(str(paper), Declarations(), str(tmp_path)).steps[-1].printed == "c = d"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "latin-1"])
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_encodings_give_the_same_steps(read, tmp_path, encoding, newline):
    text = "Café\n\n\\[ 2 × n\n= n + n \\]\n"
    expected = read(text).steps
    (tmp_path / "paper.tex").write_bytes(text.replace("\n", newline).encode(encoding))
    assert read_source(str(tmp_path / "paper.tex"), Declarations()).steps == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("%PDF-1.7", "is a PDF"),
        ("Only words.", "no mathematics"),
        ("Let $x$ be.", "no equation"),
        ("", "no math"),
    ],
)
def test_a_file_with_nothing_to_audit_says_so(read, text, cause):
    with pytest.raises(Unreadable, match=cause):
        read(text)
