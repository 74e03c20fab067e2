"""What a report says of SymPy's check, and how that is rechecked."""

import json

import pytest
from report.support import STORED, problems, step_of, stored_audit, witnessed_audit

from proofs.cli import main
from proofs.report import witness
from proofs.report.render import render_all
from proofs.report.terminal import summary_lines
from proofs.results import codec

TEXTS = ("report.html", "report.md", "report.tex")


def written(data, folder):
    for step in data["steps"]:
        step["digest"] = codec.digest(step)
    (folder / "report.json").write_text(json.dumps(data | {"digest": codec.digest(data)}))
    return str(folder / "report.json")


def test_the_summary_and_each_form_say_what_sympy_did_and_did_not():
    audit = witnessed_audit()
    proved = [each for each in audit.records if each.outcome.verdict == "proved"]
    overview = witness.overview(audit.records)
    assert overview.startswith(
        f"SymPy confirms {len(proved) - 1} of {len(proved)} proved steps (1 by its summ"
    )
    assert f"1 of 1 counterexample. It cannot tell for {proved[1].id}," in overview
    assert (overview, "plain") in summary_lines(audit)
    forms = render_all(audit)
    for name in TEXTS:
        assert f"SymPy confirms {len(proved) - 1} of" in forms[name]
        assert witness.LIMITS in forms[name]
    assert "Inconclusive. SymPy cannot tell: time ran out." in forms["report.html"]


def test_a_report_without_sympy_says_so_and_does_not_name_its_version():
    forms = render_all(stored_audit())
    for name in TEXTS:
        assert "SymPy was not asked." in forms[name]
        assert f"sympy {codec.versions()['libraries']['sympy']}" not in forms[name]


def test_a_stored_report_from_before_the_check_can_be_put_to_sympy(capsys):
    count = sum(each.outcome.verdict == "proved" for each in stored_audit().records)
    assert main(["recheck", str(STORED), "--sympy"]) == 0
    assert f"SymPy confirms {count} of {count} proved steps" in capsys.readouterr().out


def test_a_recheck_without_sympy_does_not_vouch_for_it(tmp_path, capsys):
    assert main(["recheck", written(codec.audit_to_data(witnessed_audit()), tmp_path)]) == 0
    assert "Not rechecked: what the report says of SymPy" in capsys.readouterr().out


@pytest.mark.parametrize(("said", "status"), [("confirmed", 1), ("inconclusive", 0)])
def test_what_sympy_is_said_to_confirm_it_must_confirm_again(tmp_path, capsys, said, status):
    (tmp_path / "far.tex").write_text(r"For $n \ge 0$: \[ \sum_{k=1}^{n + 200000} 1 = n \]")
    main(["audit", str(tmp_path / "far.tex"), "--json", "--upto", "3", "--jobs", "1"])
    data = json.loads(capsys.readouterr().out)
    data["steps"][-1]["sympy"] = said
    assert main(["recheck", written(data, tmp_path), "--sympy"]) == status
    assert ("marked confirmed, but here SymPy cannot tell" in capsys.readouterr().out) == bool(status)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("unproved", {"sympy": "direct"}, "does not go with its sympy"),
        ("step_3", {"sympy": "direct"}, "only a proved step"),
        ("harmonics", {"sympy": "confirmed", "sympy_reason": "time ran out"}, "not marked inconclusive"),
    ],
)
def test_sympy_is_credited_only_where_it_is_asked(name, changes, words):
    data = codec.audit_to_data(witnessed_audit())
    step_of(data, name).update(changes)
    assert any(step == name and words in cause for step, cause in problems(data))
