import json
import os
import shutil
from pathlib import Path

import pytest
from report.support import audit_of_latex, stored_audit, with_record

from proofs import quicksort_variance
from proofs.claims.verdict import Verdict
from proofs.cli import main
from proofs.report import render, write_report
from proofs.report.saving import save_together
from proofs.results import codec

FORMS = ["report.html", "report.json", "report.md", "report.tex"]


def contents(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


@pytest.mark.parametrize("earlier", [FORMS, FORMS[1:2], []])
@pytest.mark.parametrize("error", [KeyboardInterrupt, OSError])
@pytest.mark.parametrize("call", ["fsync", "replace"])
@pytest.mark.parametrize("survived", range(4))
def test_an_interrupted_run_leaves_the_earlier_report(tmp_path, monkeypatch, earlier, error, call, survived):
    for name in [*earlier, "notes.txt"]:
        (tmp_path / name).write_text("earlier")
    before, real, calls = contents(tmp_path), getattr(os, call), []

    def failing(*args):
        calls.append(args)
        if len(calls) == survived + 1:
            raise error
        return real(*args)

    monkeypatch.setattr(os, call, failing)
    with pytest.raises(error):
        save_together(tmp_path, dict.fromkeys(FORMS, "later"))
    assert contents(tmp_path) == before


def test_a_form_that_fails_to_render_leaves_the_earlier_report(tmp_path, monkeypatch):
    write_report(audit_of_latex(), tmp_path)
    before = contents(tmp_path)
    monkeypatch.setattr(render, "latex_text", None)
    with pytest.raises(TypeError):
        write_report(stored_audit(), tmp_path)
    assert contents(tmp_path) == before


@pytest.fixture
def small_paper(monkeypatch):
    """The command as it is, on a paper that takes no time to audit."""
    audits = [stored_audit()]
    monkeypatch.setattr(quicksort_variance, "audit", lambda *args, **options: audits.pop())
    return audits


def test_the_command_writes_four_files(tmp_path, small_paper, capsys):
    assert main(["report", "--out", str(tmp_path / "new" / "földer")]) == 0
    assert list(contents(tmp_path / "new" / "földer")) == FORMS
    output = capsys.readouterr().out
    assert "Erratum 2: bracket, ill-formed, a slip of typesetting" in output
    assert "Theorem 2 stands." in output


def test_the_command_prints_json_alone(small_paper, capsys):
    assert main(["report", "--json"]) == 0
    assert json.loads(capsys.readouterr().out) == codec.audit_to_data(stored_audit())


def test_the_command_fails_on_a_verdict_that_is_not_on_record(small_paper, capsys):
    small_paper[0] = with_record(stored_audit(), "unproved", expected=Verdict.PROVED)
    assert main(["report"]) == 1
    assert "Not proved: unproved is checked" in capsys.readouterr().out


def test_a_folder_that_will_not_do_is_refused_before_the_audit(tmp_path, small_paper, capsys):
    (tmp_path / "file").write_text("kept")
    assert main(["report", "--out", str(tmp_path / "file" / "out")]) == 2
    assert "is not a folder" in capsys.readouterr().err
    assert small_paper


def test_a_suite_gives_the_same_bytes_with_any_number_of_workers(pytester, monkeypatch):
    shutil.copy(Path(__file__).with_name("sample_suite.py"), pytester.mkdir("sample") / "__init__.py")
    for seed, workers in (("1", "0"), ("2", "2")):
        monkeypatch.setenv("PYTHONHASHSEED", seed)
        options = ("-n", workers, "--upto", "20", "--proofs-report", f"with_{workers}")
        assert pytester.runpytest_subprocess("sample", *options, timeout=300).ret == 0
    assert contents(pytester.path / "with_0") == contents(pytester.path / "with_2")
    assert main(["recheck", "with_2/report.json"]) == 0
