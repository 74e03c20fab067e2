"""The plugin, as a project that installed the package sees it."""

import json
import re
import tempfile
from pathlib import Path

import pytest

# pytester forgets the modules that a run imports, so these are loaded once, here.
import proofs.report.render
import proofs.suite.collection
import proofs.suite.results
import proofs.suite.runner  # noqa: F401
from proofs import engine
from proofs.claims.verdict import InternalError

HEADER = "from proofs import *\nn, k = symbols('n k')\n"
GAUSS = "gauss = identity('Sum(k, (k, 1, n)) = n*(n + 1)/2', domain='n >= 0')\n"
WRONG = "wrong = identity('Sum(k, (k, 1, n)) = n^2', domain='n >= 1')\n"
ERRATUM = """slip = identity('Sum(k, (k, 1, n)) = {right}', domain='n >= 1', erratum=erratum(
    '{verdict}', 'mathematics', 'Too much.', evidence={evidence}, correction='{correction}'))
"""
SOUND_ERRATUM = {"right": "n^2", "verdict": "refuted", "evidence": {"n": 2}, "correction": "n*(n + 1)/2"}
QUIET = ("-p", "no:hypothesispytest", "-p", "no:cacheprovider")


@pytest.fixture
def run(pytester):
    def run(source, *args):
        if source is not None:
            Path("test_steps.py").write_text(HEADER + source)
        return pytester.runpytest_inprocess(*QUIET, *args)

    return run


@pytest.fixture
def small_paper(pytester):
    folder = pytester.mkpydir("small")
    (folder / "__init__.py").write_text(
        "from proofs import paper\nPAPER = paper('Small', result='theorem_2')"
    )
    (folder / "first.py").write_text(
        HEADER
        + "s = sequence('s(n)', 's(n - 1) + n', initial={0: 0}, opaque=True)\n"
        + "base = identity(s(0), 0, by=s, at=place('1', 'proof of Lemma 1')(1, line=5))\n"
        + "closed = lemma('1', s(n), n*(n + 1)/2, domain=n >= 0, by=[s, base])\n"
        + ERRATUM.format(**SOUND_ERRATUM)
    )
    (folder / "second.py").write_text(
        HEADER
        + "from small.first import closed, s\n"
        + "theorem = lemma('Theorem 2', s(n) + s(n + 1), (n + 1)**2, domain=n >= 0, by=closed)\n"
    )


def report(folder="out"):
    return json.loads(Path(folder, "report.json").read_text())


def test_a_run_without_steps_is_unchanged(pytester):
    pytester.makepyfile("def test_one(): pass\ndef test_two(): assert 0")
    pytester.mkpydir("package").joinpath("helper.py").write_text("raise SystemExit('collected')")

    def output(*args):
        lines = pytester.runpytest_inprocess(*QUIET, "-q", *args).outlines
        return [re.sub(r"in [\d.]+s", "", line) for line in lines]

    assert output() == output("-p", "no:proofs")


def test_each_step_is_a_test_however_it_is_held(run):
    source = GAUSS + (
        "identity('n + n = 2*n')\n"
        "(chain('display 2', n*(n + 1)).eq(n**2 + n).eq(n + n**2))\n"
        "powers = [identity(n**i * n, n**(i + 1), name=f'power {i}') for i in (1, 2)]\n"
    )
    result = run(source, "-v")
    result.assert_outcomes(passed=6)
    names = ["gauss", "step_*", "display_2_1", "display_2_2", "power_1", "power_2"]
    result.stdout.fnmatch_lines([f"test_steps.py::{name} PASSED*" for name in names])
    run(None, "test_steps.py::display_2_2").assert_outcomes(passed=1)


def test_steps_of_a_helper_module_are_tests_where_they_are_imported(run):
    Path("helper.py").write_text(HEADER + WRONG + "def make(i): return identity(n + i, i + n)")
    Path("test_other.py").write_text(HEADER + GAUSS)
    source = "from helper import make, wrong\nfrom test_other import gauss\nmade = make(1)\nmake(2)"
    run(source).assert_outcomes(passed=3, failed=1)


def test_a_failure_shows_the_counterexample_and_ends_at_the_line(run):
    result = run(WRONG)
    assert result.ret == 1
    result.stdout.fnmatch_lines(
        ["wrong is refuted*", "*claim*= n**2", "*at*n = 2", "*left*3", "*right*4", "*test_steps.py:3"]
    )
    result.stdout.no_fnmatch_line("*engine.py*")


@pytest.mark.parametrize(
    "source",
    [
        "def test_it(): identity('n = n + 1')",
        "def test_it(): assert identity('n = n + 1')",
        "def test_it(): assert not identity('n = n + 1')",
        "def test_it(): chain('c', n).eq(n + 0).eq(n + 1)",
        "def test_it(): chain('c', n)",
        "def test_it(): assert chain('c', n)",
        "chain('c', n)",
        "class TestIt:\n    step = identity('n = n + 1')",
        "import pytest\n@pytest.fixture\ndef made(): return identity('n = n + 1')\ndef test_it(made): pass",
    ],
)
def test_nothing_passes_in_silence(run, source):
    run(source).assert_outcomes(failed=1)


def test_steps_within_tests_are_in_the_report(run):
    source = (
        "import pytest\n@pytest.mark.parametrize('i', [1, 2])\n"
        "def test_it(i): lemma('1', Sum(i, (k, 1, n)), i*n, domain=n >= 0)"
    )
    run(source, "--proofs-report", "out").assert_outcomes(passed=2)
    assert len({step["id"] for step in report()["steps"] if step["verdict"] == "proved"}) == 2


def test_checked_passes_only_when_asked(run):
    source = "s = sequence('s(n)', n, opaque=True)\nstep = identity(s(n), n, domain=n >= 0{})"
    result = run(source.format(""))
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["step is checked, and not proved", "*checked*0 ≤ n ≤ 200*"])
    result = run(source.format(", accept='checked'"))
    result.assert_outcomes(passed=2)
    result.stdout.fnmatch_lines(["2 steps: 1 checked, 1 definition*"])


def test_an_erratum_is_an_expected_failure_that_the_summary_shows(run):
    result = run(ERRATUM.format(**SOUND_ERRATUM), "-q")
    result.assert_outcomes(passed=1, xfailed=1)
    assert result.ret == 0
    result.stdout.fnmatch_lines(
        ["Erratum 1: slip, refuted*", "*n = 2*", "*Too much.", "*slip_corrected, proved"]
    )
    run(None, "--runxfail").assert_outcomes(passed=1, failed=1)


@pytest.mark.parametrize(
    "change", [{"right": "n*(n + 1)/2"}, {"verdict": "ill-formed", "evidence": None}, {"evidence": {"n": 3}}]
)
def test_an_erratum_fails_for_any_other_reason(run, change):
    run(ERRATUM.format(**SOUND_ERRATUM | change)).assert_outcomes(passed=1, failed=1)


def test_a_correction_must_be_proved(run):
    run(ERRATUM.format(**SOUND_ERRATUM | {"correction": "n^3"})).assert_outcomes(failed=1, xfailed=1)


@pytest.mark.parametrize("error", [InternalError("they disagree"), ZeroDivisionError("they disagree")])
def test_a_crash_is_no_erratum_and_leaves_the_report_alone(run, monkeypatch, error):
    run(GAUSS, "--proofs-report", "out")
    before = report()

    def crash(*args, **options):
        raise error

    monkeypatch.setattr(engine, "decide", crash)
    result = run(ERRATUM.format(**SOUND_ERRATUM), "--proofs-report", "out")
    result.assert_outcomes(failed=2)
    result.stdout.fnmatch_lines(
        ["internal error on slip*", "*they disagree", "Internal error*", "No report*"]
    )
    assert report() == before


def test_upto_and_its_ini_option(run, pytester):
    pytester.makeini("[pytest]\nproofs_upto = 7")
    run(GAUSS).stdout.fnmatch_lines(["1 step: 1 proved (N = 7)"])
    run(None, "--upto", "9", "--proofs-report", "out")
    assert report()["steps"][0]["coverage"]["ranges"] == {"n": [0, 9]}


@pytest.mark.parametrize(
    "args",
    [("--upto", "0"), ("--upto", "ten"), ("-o", "proofs_upto=1.5"), ("--proofs-report=test_steps.py",)],
)
def test_bad_options_are_usage_errors(run, args):
    result = run(GAUSS, *args)
    assert result.ret == pytest.ExitCode.USAGE_ERROR
    result.stderr.re_match_lines([".*(positive integer|is not a folder).*"])


def test_a_report_that_cannot_be_written_fails_the_run(run):
    Path("out/report.md").mkdir(parents=True)
    result = run(GAUSS, "--proofs-report", "out")
    assert result.ret != 0
    result.stdout.fnmatch_lines(["1 step: 1 proved*", "No report was written: *report.md*"])


def test_a_paper_is_collected_and_its_theorem_stands(run, small_paper):
    result = run(None)
    result.assert_outcomes(passed=5, xfailed=1)
    result.stdout.fnmatch_lines(["*audit: Small*", "6 steps: *", "Erratum 1: slip*", "Theorem 2 stands.*"])
    result.stdout.no_fnmatch_line("Partial*")


def test_a_lemma_is_selected_with_its_proof(run, small_paper):
    result = run(None, "-k", "lemma_1")
    result.assert_outcomes(passed=2, deselected=4)
    result.stdout.fnmatch_lines(["*theorem_2, was not audited*", "Partial run: 2 of 6 steps ran*"])


def test_a_partial_report_says_so_and_holds_what_it_uses(run, small_paper):
    run(None, "small/second.py", "--proofs-report", "out").stdout.fnmatch_lines(["Partial run: 1 of 6*"])
    assert "partial" in report()["paper"]["title"]
    steps = {step["id"]: step for step in report()["steps"]}
    assert {"theorem_2", "lemma_1", "definition_s"} <= set(steps)
    assert all(used in steps for step in steps.values() for used in step["uses"])


@pytest.mark.parametrize(
    ("stop", "args"),
    [(WRONG, ["-x"]), ("def test_stop(): raise KeyboardInterrupt\n", ["test_steps.py::gauss"])],
)
def test_a_run_that_stops_says_so_and_writes_nothing(pytester, stop, args):
    Path("test_steps.py").write_text(HEADER + GAUSS + stop + "last = identity('n = n')")
    args = [*args, "test_steps.py::test_stop"] if "test_stop" in stop else args
    result = pytester.runpytest_inprocess(*QUIET, *args, "--proofs-report", "out", no_reraise_ctrlc=True)
    result.stdout.fnmatch_lines(["Partial run: ? of ? steps ran*", "No report was written*"])
    assert not Path("out").exists()


def test_workers_give_the_same_report_and_summary(run, small_paper, pytester, monkeypatch):
    def summary(result):
        lines = result.stdout.get_lines_after("*audit: Small*")
        return [line for line in lines[:-1] if line and not line.startswith("Report written")]

    serial = run(None, "--proofs-report", "serial")
    scratch = pytester.mkdir("scratch")
    monkeypatch.setattr(tempfile, "tempdir", str(scratch))
    parallel = pytester.runpytest_inprocess(*QUIET, "-n", "2", "--proofs-report", "parallel")
    assert summary(serial) == summary(parallel)
    assert list(scratch.glob("proofs-*")) == []
    for form in ("json", "html", "md", "tex"):
        assert Path(f"serial/report.{form}").read_bytes() == Path(f"parallel/report.{form}").read_bytes()


def test_a_paper_and_other_steps_get_a_report_each(run, small_paper):
    run(GAUSS, "--proofs-report", "out").assert_outcomes(passed=6, xfailed=1)
    assert sorted(len(report(folder)["steps"]) for folder in Path("out").iterdir()) == [1, 6]


@pytest.mark.parametrize(
    ("mistake", "words"),
    [
        ("identity('Sum(k, (k, 1, n) = n')", "never closed"),
        ("identity('n = n', 'n >= 1')", "domain="),
        ("identity(Sum(k, k, 1, n), n)", "index, lower, upper"),
        ("identity(n, n, at=12)", "at= takes a place"),
    ],
)
def test_a_mistake_is_shown_at_its_line_without_our_frames(run, mistake, words):
    result = run(mistake)
    result.stdout.fnmatch_lines(["test_steps.py:3: in <module>", f"E *{words}*"])
    result.stdout.no_re_match_line(r".*proofs.(suite|claims).\w+\.py")


def test_the_summary_names_a_module_that_did_not_load(run, small_paper):
    Path("small/third.py").write_text("1/0")
    result = run(None, "--continue-on-collection-errors", "--proofs-report", "out")
    result.stdout.fnmatch_lines(["*audit: Small*", "Not audited*small/third.py.", "No report was written*"])


def test_a_module_that_did_not_load_costs_the_total_no_other(run, small_paper):
    Path("small/early.py").write_text("1/0")
    run(None, "small/first.py").stdout.fnmatch_lines(["Partial run: 5 of 6 steps ran*"])


def test_a_result_that_names_no_step_is_pointed_out(run):
    result = run("PAPER = paper('Mine', result='Theorem 9')\n" + GAUSS)
    result.stdout.fnmatch_lines(["No step has the id theorem_9*"])


def test_a_refutation_says_what_does_hold(run):
    result = run("late = identity('Sum(1, (k, 3, n)) = n - 2', domain='n >= 0')\n" + WRONG)
    result.stdout.fnmatch_lines(["late is refuted", "*proved for n >= 2", "wrong is*", "*left - right = *"])


def test_an_unproved_step_says_what_it_lacks(run):
    source = (
        "s = sequence('s(n)', n, opaque=True)\nfirst = identity(s(n), n, domain=n >= 0)\n"
        "second = identity(s(n) + 1, n + 1, domain=n >= 0, by=first)"
    )
    run(source).stdout.fnmatch_lines(["*hint *opaque*: s", "*reason *leads back to first (checked)"])


def test_the_time_for_a_step_is_an_ini_option(run, monkeypatch):
    limits, decide = [], engine.decide
    monkeypatch.setattr(
        engine, "decide", lambda claim, **given: limits.append(given["timeout"]) or decide(claim)
    )
    run(GAUSS)
    run(None, "-o", "proofs_timeout=300")
    assert limits == [engine.DEFAULT_TIMEOUT, 300]


def test_a_report_folder_outside_the_project_does_not_hide_its_configuration(run, pytester, tmp_path):
    pytester.makeini("[pytest]\nproofs_upto = 7")
    run(GAUSS, "--proofs-report", tmp_path).stdout.fnmatch_lines(["*(N = 7)", "Report written*"])


@pytest.mark.parametrize(("action", "given"), [("store", "--upto=ten"), ("store_true", "--upto")])
def test_a_project_keeps_an_upto_option_of_its_own(run, pytester, action, given):
    pytester.makeconftest(f"def pytest_addoption(parser): parser.addoption('--upto', action='{action}')")
    result = run(GAUSS + "def test_own(pytestconfig): assert pytestconfig.getoption('upto')", given)
    result.assert_outcomes(passed=2)
    result.stdout.fnmatch_lines(["*(N = 200)"])


def test_collecting_writes_no_report(run):
    assert run(GAUSS, "--collect-only", "--proofs-report", "out").ret == 0
    assert not Path("out").exists()


def test_a_package_that_only_speaks_of_proofs_and_paper_is_no_paper(run, pytester):
    folder = pytester.mkpydir("printing")
    (folder / "__init__.py").write_text("# page proofs\nimport sizes\nA4 = sizes.paper(210, 297)")
    assert run(None).ret == pytest.ExitCode.NO_TESTS_COLLECTED


def test_a_lazy_object_beside_the_steps_is_left_asleep(run):
    source = "class Lazy:\n    __class__ = property(lambda self: 1/0)\nheld = [Lazy()]\nlazy = held[0]\n"
    run(source + GAUSS).assert_outcomes(passed=1)


def test_a_step_is_audited_when_its_test_is_the_first_to_import_the_package(pytester):
    pytester.makepyfile(
        "def test_it():\n    import proofs\n    proofs.identity('n = n + 1')\ndef test_next(): pass"
    )
    result = pytester.runpytest_subprocess(*QUIET, "--upto", "7")
    result.assert_outcomes(failed=1, passed=1)
    result.stdout.fnmatch_lines(["1 step: 1 refuted (N = 7)"])
    result.stdout.no_fnmatch_line("*traceback*")


def test_only_the_plugin_s_light_modules_load_in_a_run_without_steps(pytester):
    pytester.makepyfile(
        "import sys\ndef test_it():\n"
        "    assert not {'proofs.claims', 'sympy', 'flint', 'filelock'} & set(sys.modules)"
    )
    pytester.runpytest_subprocess(*QUIET, "-p", "no:xdist").assert_outcomes(passed=1)


@pytest.mark.parametrize(("encoding", "newline"), [("utf-8-sig", "\r\n"), ("utf-8", "\r")])
def test_a_paper_is_found_however_python_lets_it_be_saved(run, pytester, encoding, newline):
    source = "import proofs as audit\nPAPER = audit.paper('Über')\nstep = audit.identity('n + n = 2*n')\n"
    (pytester.mkpydir("saved") / "__init__.py").write_text(source, encoding=encoding, newline=newline)
    run(None).stdout.fnmatch_lines(["*audit: Über*", "1 step: 1 proved*"])


@pytest.mark.parametrize("off", [("--no-sympy",), ("-o", "proofs_sympy=false")])
def test_sympy_checks_a_users_identity_unless_it_is_switched_off(run, off):
    run(GAUSS, "--proofs-report", "out").stdout.fnmatch_lines(["SymPy confirms 1 of 1 proved step *"])
    assert report()["steps"][0]["sympy"] == "direct"
    run(None, "--proofs-report", "out", *off).stdout.fnmatch_lines(["SymPy was not asked."])
    assert (report()["steps"][0]["sympy"], report()["command"].split()[-1]) == (None, "--no-sympy")


def test_a_bad_switch_for_sympy_is_a_usage_error(run):
    run(GAUSS, "-o", "proofs_sympy=perhaps").stderr.fnmatch_lines(["*proofs_sympy must be true or false*"])


def test_a_project_keeps_a_no_sympy_option_of_its_own(run, pytester):
    pytester.makeconftest("def pytest_addoption(parser): parser.addoption('--no-sympy', action='store_true')")
    result = run(
        GAUSS + "def test_own(pytestconfig): assert pytestconfig.getoption('no_sympy')", "--no-sympy"
    )
    result.assert_outcomes(passed=2)
    result.stdout.fnmatch_lines(["SymPy confirms *"])
