import json

import pytest

from proofs.cli import main

TRUE, FALSE = r"\[ \sum_{k=1}^n k = \binom{n+1}{2} \]", r"\[ \sum_{k=1}^n k = n^2 \]"
LEMMA = 'format = 1\n[lemmas.twice]\nclaim = "n + n = 2*n"\nfor = "n >= 0"\n'


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def audit(text, *options):
        (tmp_path / "paper.tex").write_text(text)
        status = main(["audit", "paper.tex", "--upto", "12", "--timeout", "120", "--jobs", "1", *options])
        return status, *capsys.readouterr()

    return audit


def test_the_terminal_shows_each_step_at_its_line_as_it_was_read(run):
    status, out, _ = run(f"Let $m = 2$.\n{TRUE}")
    assert status == 0
    assert "paper.tex:2: proved for n >= 0\n    read as: Sum(k, (k, 1, n)) = binomial(n + 1, 2)" in out


def test_nothing_wrong_but_not_all_proved(run):
    status, out, _ = run(r"\[ n \le 2n \]", "--faults")
    assert (status, out) == (3, "1 step: 1 undecided (N = 12)\n")


def test_the_report_is_the_json_and_passes_a_recheck(run, tmp_path):
    text = f"{TRUE}\n{FALSE}\n\\[ (n = n \\]\n\\[ T(n) = 1 \\]\n\\[ n \\]"
    status, out, _ = run(text, "--json")
    steps = [(each["line"], each["verdict"], each["counterexample"]) for each in json.loads(out)["steps"]]
    assert status == 1
    assert steps[:3] == [(1, "proved", None), (2, "refuted", {"n": 2}), (3, "ill-formed", None)]
    assert run(text, "--out", "report")[0] == 1
    assert (tmp_path / "report" / "report.json").read_text() == out
    assert main(["recheck", "report/report.json"]) == 0


@pytest.mark.parametrize(
    ("text", "options", "cause"),
    [
        ("Words.", [], "no mathematics"),
        (TRUE, ["--defs", "gone.toml"], "cannot read gone.toml"),
        (TRUE, ["--root", "gone"], "not a folder"),
        (TRUE, ["--out", "paper.tex"], "cannot write the report"),
    ],
)
def test_bad_input(run, text, options, cause):
    status, out, err = run(text, *options)
    assert (status, out) == (2, "")
    assert cause in err


def test_sympy_is_an_option(run, tmp_path):
    (tmp_path / "defs.toml").write_text(LEMMA)
    text = f"{TRUE}\n{FALSE}\n\\[ n \\le 2n \\]"
    assert "SymPy" not in run(text)[1]
    assert "SymPy confirms 1 of 1 proved step" in run(text, "--sympy")[1]
    report = json.loads(run(text, "--sympy", "--json", "--defs", "defs.toml")[1])
    assert [each["sympy"] for each in report["steps"]] == ["direct", "direct", "confirmed", None]
    assert "--sympy" in report["command"]
