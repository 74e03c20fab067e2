import copy
import json
import subprocess
import sys

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from report.support import STORED, audit_of_latex, problems, step_of, stored_data

from proofs.claims.codec import DecodeError, claim_to_data
from proofs.cli import main
from proofs.notation.text.parser import parse_claim
from proofs.recheck import loading, recheck
from proofs.results import codec
from proofs.results.summary import summarise
from proofs.witnesses import exact


def resealed(data, headline=True):
    """With all put right that a forger can recompute: the wording, the summary and the digests."""
    audit = codec.audit_from_data(data)
    for step, record in zip(data["steps"], audit.records, strict=True):
        step |= codec.wording(record.claim)
        step["digest"] = codec.digest(step)
    if headline:
        data["summary"] = codec.summary_to_data(summarise(audit))
    return data | {"digest": codec.digest(data)}


def assert_named(data, name, words):
    found = problems(data)
    assert any(step == name and words in cause for step, cause in found), found


def test_a_report_of_an_audit_of_latex_passes():
    assert problems(codec.audit_to_data(audit_of_latex())) == []


def test_resealing_alone_changes_nothing():
    assert resealed(stored_data()) == stored_data()


ALGEBRA = [{"rule": "algebra"}]
RANGE = {"ranges": {"n": [0, 20]}, "points": 21, "note": ""}
VALUES = {"left": "1", "right": "2", "indeterminates": {}, "smallest": True}
NO_PROOF = {"certificate": None, "lemmas": [], "unfolds": [], "uses": []}
NO_FAULT = {"counterexample": None, "values": None, "erratum": None}


def fault(verdict):
    return {"verdict": verdict, "erratum": {"verdict": verdict, "slip": "mathematics", "explanation": ""}}


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("unproved", {"verdict": "proved"}, "has no certificate"),
        ("unproved", {"verdict": "proved", "certificate": ALGEBRA}, "kernel rejects"),
        ("unproved", {"verdict": "undecided"}, "but holds"),
        ("harmonics", {"verdict": "checked"}, "does not go with its certificate"),
        ("harmonics", {"verdict": "no-claim", "coverage": None, **NO_PROOF}, "does not go with its claim"),
        ("harmonics", {**fault("ill-formed"), "coverage": None, **NO_PROOF}, "is well-formed"),
        ("harmonics", {**fault("ill-formed"), "coverage": None, "claim": None, **NO_PROOF}, "has no claim"),
        (
            "harmonics",
            {**fault("refuted"), "counterexample": {"n": 1}, "values": VALUES, **NO_PROOF},
            "not a point of the domain at which the claim fails",
        ),
        ("theorem_2", {"verdict": "definition", "claim": None, "coverage": None, **NO_PROOF}, "no formula"),
    ],
)
def test_an_altered_verdict(name, changes, words):
    data = stored_data()
    step_of(data, name).update(changes, expected=changes["verdict"])
    assert_named(resealed(data), name, words)


@pytest.mark.parametrize(
    ("name", "changes", "words"),
    [
        ("step_3", {"verdict": "proved", "certificate": ALGEBRA, "coverage": RANGE}, "kernel rejects"),
        ("step_3", {"verdict": "checked", "coverage": RANGE}, "but at n = 0"),
        ("step_3", {"verdict": "undecided", "coverage": None}, "but at n = 0"),
        ("bracket", {"verdict": "checked", "coverage": RANGE}, "it is ill-formed"),
    ],
)
def test_a_fault_passed_off_as_sound(name, changes, words):
    data = stored_data()
    step_of(data, name).update(NO_FAULT, **changes, expected=changes["verdict"])
    step_of(data, f"{name}_corrected")["corrects"] = None
    assert_named(resealed(data), name, words)


@pytest.mark.parametrize(
    ("name", "key", "value", "words"),
    [
        ("theorem_2", "right", ["^", "n", 3], "kernel rejects"),
        ("harmonics", "domain", {"variables": ["n"], "conditions": []}, "kernel rejects"),
        ("harmonics", "domain", {"variables": ["n"], "conditions": [["n", ">=", 5]]}, "does not fit"),
        ("step_2", "assumptions", [], "kernel rejects"),
        ("unproved", "right", 2, "but at n = 1"),
        ("step_3", "right", 7, "values at its counterexample are wrong"),
    ],
)
def test_an_altered_claim(name, key, value, words):
    data = stored_data()
    step_of(data, name)["claim"][key] = value
    assert_named(resealed(data), name, words)


def test_a_lemma_swapped_for_another_truth_fails_where_it_is_used():
    data = stored_data()
    trivial = claim_to_data(parse_claim("n = n", "n >= 0"))
    step_of(data, "lemma_1").update(NO_PROOF, claim=trivial, certificate=ALGEBRA)
    assert [name for name, _ in problems(resealed(data))] == ["theorem_2"]


@pytest.mark.parametrize(("key", "text"), [("text", "1 = 2"), ("for", "n >= -5"), ("assuming", ["n = 1"])])
def test_wording_that_is_not_the_claim(key, text):
    data = stored_data()
    step = step_of(data, "theorem_2")
    step[key] = text
    step["digest"] = codec.digest(step)
    assert_named(data | {"digest": codec.digest(data)}, "theorem_2", repr(key))


def test_no_certificate_can_lose_its_first_or_last_rule():
    data = stored_data()
    cited = {name for step in data["steps"] for name in step["lemmas"]}
    for part in (slice(1, None), slice(-1)):
        forged = copy.deepcopy(data)
        steps = [step for step in forged["steps"] if step["certificate"] and step["id"] not in cited]
        # An induction whose hypothesis goes unused, say, could be dropped; these begin with what they need.
        steps = [step for step in steps if step["certificate"][0]["rule"] != "substitute"]
        for step in steps:
            step["certificate"] = step["certificate"][part]
        assert {name for name, _ in problems(resealed(forged))} == {step["id"] for step in steps}


def test_the_certificate_of_another_step():
    data = stored_data()
    step_of(data, "harmonics")["certificate"] = step_of(data, "geometric")["certificate"]
    assert_named(resealed(data), "harmonics", "kernel rejects")


@pytest.mark.parametrize(
    ("point", "values", "words"),
    [
        ({"n": -1}, {}, "not a point of the domain"),
        ({"m": 0}, {}, ""),
        ({"n": 0}, {"right": "5"}, "values at its counterexample are wrong"),
        ({"n": 1}, {"left": "3", "right": "4"}, "not the smallest"),
    ],
)
def test_an_altered_counterexample(point, values, words):
    data = stored_data()
    step = step_of(data, "step_3")
    step["counterexample"] = point
    step["values"] |= values
    assert_named(resealed(data), "step_3", words)


@pytest.mark.parametrize(("key", "text"), [("holds_for", "n >= 3"), ("difference", "n"), ("difference", "(")])
def test_a_false_remark_on_a_refutation(key, text):
    data = stored_data()
    step_of(data, "step_3")[key] = text
    assert [name for name, _ in problems(resealed(data))] == ["step_3"]


def test_a_range_that_was_not_checked():
    data = stored_data()
    step_of(data, "unproved")["coverage"] |= {"ranges": {"n": [1, 1000]}, "points": 1000}
    assert_named(resealed(data), "unproved", "its range")


def copies_of_t(data):
    for step in data["steps"]:
        held = [step["defines"], *(step["claim"]["sequences"] if step["claim"] else [])]
        yield from ((step["id"], each) for each in held if each and each["name"] == "T")


@pytest.mark.parametrize(
    ("where", "name", "words"),
    [
        (lambda name: name == "base", "base", "differs from the definition"),
        (lambda name: name == "definition_T", "theorem_2", "differs from the definition"),
        (lambda name: True, "base", "kernel rejects"),
    ],
    ids=["one copy", "the definition", "everywhere"],
)
def test_an_altered_definition(where, name, words):
    data = stored_data()
    for holder, sequence in copies_of_t(data):
        if where(holder):
            sequence["cases"][0]["value"] = 1
    assert_named(resealed(data), name, words)


def test_a_definition_That_defines_nothing():
    data = stored_data()
    for _, sequence in copies_of_t(data):
        sequence["cases"][1]["value"] = ["+", ["term", "T", 0, "n"], 1]
    assert_named(resealed(data), "definition_T", "kernel rejects")


@pytest.mark.parametrize(
    ("gone", "name", "words"),
    [
        ("lemma_1", "theorem_2", "lemma_1, which is missing"),
        ("definition_T", "base", "definition_T, which is missing"),
        ("step_3", "step_3_corrected", "step_3, which is missing"),
    ],
)
def test_a_missing_step(gone, name, words):
    data = stored_data()
    data["steps"].remove(step_of(data, gone))
    assert_named(resealed(data), name, words)


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({"uses": []}, "not among its uses"),
        ({"uses": [], "lemmas": []}, "kernel rejects"),
        ({"uses": ["lemma_1", "harmonics"]}, "does not cite it"),
        ({"uses": ["lemma_1", "harmonics"], "lemmas": ["lemma_1", "harmonics"]}, "does not cite the lemmas"),
        ({"uses": ["step_3"], "lemmas": ["step_3"]}, "refuted and not proved"),
        ({"uses": ["theorem_2"], "lemmas": ["theorem_2"]}, "cycle: theorem_2 uses theorem_2"),
    ],
)
def test_altered_uses(changes, words):
    data = stored_data()
    step_of(data, "theorem_2").update(changes)
    assert_named(resealed(data), "theorem_2", words)


def test_two_steps_that_prove_each_other():
    data = stored_data()
    claim = claim_to_data(parse_claim("n = n + 1", "n >= 0"))
    for name, other in (("harmonics", "binomials"), ("binomials", "harmonics")):
        use = {"rule": "use", "fact": ["lemma", other], "at": {"n": "n"}, "times": 1}
        step_of(data, name).update(claim=claim, certificate=[use, *ALGEBRA], uses=[other], lemmas=[other])
    [(name, cause)] = problems(resealed(data))
    assert name in ("harmonics", "binomials")
    assert "cycle" in cause


def test_two_steps_with_one_id():
    data = stored_data()
    data["steps"].append(copy.deepcopy(step_of(data, "harmonics")))
    assert_named(resealed(data), "harmonics", "2 steps have this id")


def test_a_dropped_erratum():
    data = stored_data()
    step_of(data, "step_3")["erratum"] = None
    assert_named(resealed(data), "step_3", "erratum is missing")
    data = stored_data()
    data["summary"]["errata"].remove("bracket")
    assert_named(resealed(data, headline=False), "bracket", "errata")


@pytest.mark.parametrize("changes", [{"stands": False}, {"definitions": []}, {"id": "lemma_1"}])
def test_a_changed_headline(changes):
    data = stored_data()
    data["summary"]["result"] |= changes
    assert_named(resealed(data, headline=False), "theorem_2", "does not follow from the steps")


def test_changed_counts():
    data = stored_data()
    data["summary"]["counts"]["refuted"] = 0
    assert_named(resealed(data, headline=False), None, "counts")


def test_the_digests_cover_the_prose_and_the_paper():
    data = stored_data()
    step_of(data, "lemma_1")["note"] = "Trust me."
    assert_named(data, "lemma_1", "digest")
    data = stored_data()
    data["paper"]["sha256"] = "f" * 64
    assert_named(data, None, "digest")


def places_in(data):
    for key in data if isinstance(data, dict) else range(len(data)):
        yield data, key
        if isinstance(data[key], dict | list):
            yield from places_in(data[key])


ODD_VALUES = st.sampled_from(
    [None, True, -1, 0, 10**30, "", "n", "#0", [], [[]], {}, ["sum"], {"rule": "use"}]
)


@settings(max_examples=150, derandomize=True, deadline=None, database=None)
@given(st.integers(0, 10**6), ODD_VALUES)
def test_no_odd_value_crashes_it_or_goes_unnoticed(where, value):
    data = stored_data()
    data["steps"] = [step for step in data["steps"] if step["file"] and step["id"] != "unproved"]
    data = resealed(data)
    spots = list(places_in({key: data[key] for key in ("paper", "summary", "steps")}))
    holder, key = spots[where * 7919 % len(spots)]
    before = json.dumps(data)
    holder[key] = copy.deepcopy(value)
    try:
        assert bool(problems(data)) == (json.dumps(data) != before)
    except DecodeError as refusal:
        assert str(refusal)


def test_the_command_names_the_step_and_prints_no_control_codes(tmp_path, capsys):
    data = stored_data()
    step_of(data, "harmonics").update(id="harmonics\x1b[2J\nRecheck passed", certificate=ALGEBRA)
    (path := tmp_path / "report.json").write_text(codec.dumps(resealed(data)))
    assert main(["recheck", str(path)]) == 1
    first, last = capsys.readouterr().out.splitlines()
    assert first.startswith("step harmonics?[2J Recheck passed: the kernel rejects its certificate")
    assert last == "Recheck FAILED: 1 problem."


def test_a_display_that_was_taken_out_is_pointed_out(tmp_path, capsys):
    data = stored_data()
    data["steps"] = [step for step in data["steps"] if step["display"] != 6]
    (path := tmp_path / "report.json").write_text(codec.dumps(resealed(data)), encoding="utf-16")
    assert main(["recheck", str(path)]) == 0
    output = capsys.readouterr().out
    assert "no step stands for display 6" in output
    assert stored_data()["digest"] not in output


def test_a_step_that_runs_out_of_time_fails():
    found = recheck(stored_data(), -1, lambda replayer, steps: (replayer(step) for step in steps))
    assert "time ran out" in found.problems[-1].cause


TEXT = STORED.read_text(encoding="ascii")
DEEP_CLAIM = TEXT.replace(
    '"claim": {"left": ', '"claim": {"left": ' + '["-", ' * 300 + "1" + "]" * 300 + ', "x": '
)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("", "it is empty"),
        (TEXT[: len(TEXT) // 2], "truncated"),
        (TEXT.rstrip()[:-1], "truncated"),
        (TEXT + TEXT, "not JSON at line"),
        ("<!doctype html>", "looks like HTML"),
        ("%PDF-1.5", "is a PDF"),
        ("[1]", "not a JSON object"),
        ("{}", "'format' is missing"),
        ("[" * 200_000, "nested more than"),
        ('{"a":' * 500 + "1" + "}" * 500, "nested more than"),
        (DEEP_CLAIM, "nested more than"),
        (TEXT.replace('"format": 1', '"format": 2'), "has format 2"),
        (TEXT.replace('"upto": 20', '"upto": 2e1'), "not an integer"),
        (TEXT.replace('"upto": 20', '"upto": NaN'), "not an integer"),
        (TEXT.replace('"upto": 20', '"upto": ' + "9" * 5000), "digits"),
        (TEXT.replace('"verdict": "checked"', '"verdict": "proved", "verdict": "checked"'), "step unproved"),
        (TEXT.replace('"verdict": "checked"', '"verdict": "fine"'), "step unproved: 'fine' is not a verdict"),
    ],
    ids=lambda value: value if len(value) < 40 else "file",
)
def test_a_file_that_is_no_report_is_refused(tmp_path, capsys, text, words):
    (path := tmp_path / "report.json").write_text(text)
    assert main(["recheck", str(path)]) == 1
    [message] = capsys.readouterr().err.splitlines()
    assert words in message


def test_an_oversized_or_absent_file_is_refused(tmp_path, capsys):
    with (path := tmp_path / "report.json").open("wb") as file:
        file.truncate(loading.MAX_BYTES + 1)
    assert [main(["recheck", str(each)]) for each in (path, tmp_path / "absent", tmp_path)] == [1, 1, 1]
    large, absent, folder = capsys.readouterr().err.splitlines()
    assert "larger than the limit" in large
    assert "no such file" in absent
    assert "it is a folder" in folder


def test_neither_it_nor_its_worker_imports_the_search():
    command = [sys.executable, "-X", "importtime", "-m", "proofs", "recheck", str(STORED)]
    run = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert run.returncode == 0, run.stdout
    # The worker's error stream is closed once it starts, so its replay is repeated in the open.
    replay = (
        "import json, sys; from proofs.recheck.whole import recheck; "
        "recheck(json.load(open(sys.argv[1])), run=lambda f, steps: (f(step) for step in steps)); "
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output(
        [sys.executable, "-c", replay, str(STORED)], text=True, timeout=120
    ).split()
    loaded += [line.rpartition("|")[2].strip() for line in run.stderr.splitlines()]
    assert "proofs.kernel.rules" in loaded
    banned = (
        "proofs.search",
        "proofs.engine",
        "proofs.suite",
        "proofs.documents",
        "sympy",
    )
    assert [name for name in loaded if name.startswith(banned)] == []


def test_a_range_that_another_release_reached_with_less_work_still_rechecks(monkeypatch):
    data = stored_data()
    sweep = exact.sweep._Sweep(codec.record_from_data(step_of(data, "unproved")).claim, data["upto"])
    sweep.run()
    monkeypatch.setattr(exact.sweep, "_BUDGETS", [sweep.meter.spent // 2] * 4)
    assert "unproved" not in dict(problems(data))
