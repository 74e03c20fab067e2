"""The encoded paper as a whole: what it covers, and what its theorem rests on."""

import hashlib
import re
from collections import Counter
from dataclasses import replace
from graphlib import TopologicalSorter
from pathlib import Path

import pytest

from proofs import quicksort_variance
from proofs.claims.expr import Term, walk
from proofs.notation.text.parser import parse_claim, parse_domain
from proofs.notation.text.printer import claim_text
from proofs.quicksort_variance import model, result, section_2
from proofs.quicksort_variance.section_3 import solution
from proofs.results.summary import reachable, summarise
from proofs.suite.gathering import modules_of, steps_of, unique_ids
from proofs.suite.steps import with_needs
from proofs.witnesses import exact

SOURCE = Path(__file__).parents[3] / "shared" / "paper" / "quicksort-variance.tex"
needs_source = pytest.mark.skipif(not SOURCE.exists(), reason="the paper's source is not beside the checkout")

ERRATA = {
    "display_7_2": ("refuted", "mathematics", 64),
    "display_8": ("refuted", "mathematics", 69),
    "display_9_1": ("ill-formed", "mathematics", 75),
    "display_9_2": ("ill-formed", "mathematics", 76),
    "display_13": ("ill-formed", "typesetting", 100),
    "display_61_2": ("ill-formed", "typesetting", 458),
    "added_and_subtracted": ("refuted", "typesetting", 508),
}
LEMMAS = {"equation_star", "theorem_2_2", "equation_1", "theorem_2_3", "equation_3", "equation_4"}
LEMMAS |= {f"lemma_3_{number}" for number in range(1, 6)} | {"lemma_3_1_second_claim", "corollary_3_6"}


def sequences_in(expressions):
    return {node.name for expression in expressions for node in walk(expression) if isinstance(node, Term)}


@pytest.fixture(scope="module")
def audit(paper_audit):
    return paper_audit


@pytest.fixture(scope="module")
def steps(audit):
    return {record.id: record for record in audit.records}


def test_every_display_is_accounted_for_in_order(audit):
    displays = [record.place.display for record in audit.records if record.place.display is not None]
    assert displays == sorted(displays)
    assert set(displays) == set(range(1, 72))


def test_named_results(steps):
    assert {name for name, step in steps.items() if step.named} >= LEMMAS | {"theorem_2_1"}


def test_every_step_is_proved_but_the_errata(steps):
    unproved = {
        name: (step.outcome.verdict, step.erratum and step.erratum.slip, step.place.line)
        for name, step in steps.items()
        if step.claim is not None and step.outcome.verdict != "proved"
    }
    assert unproved == ERRATA
    assert {step.corrects for step in steps.values()} == {None, *ERRATA}


def test_the_theorem_follows_from_the_law_alone(audit, steps):
    TopologicalSorter({name: step.uses for name, step in steps.items()}).prepare()
    assert summarise(audit).standing.stands
    assert not steps["theorem_2_1"].claim.assumptions
    used = reachable(["theorem_2_1"], steps)
    assert {steps[name].outcome.verdict for name in used} == {"proved", "definition"}
    assert used >= {
        "theorem_2_2",
        "equation_1",
        "theorem_2_3",
        "display_70",
        "mean",
        "total_probability",
        "b_zero",
    }
    defined = [steps[name].defines for name in used if steps[name].defines]
    assert "P" in [sequence.name for sequence in defined]
    for sequence in defined:
        terms = sequences_in(case.value for case in sequence.cases)
        assert sequence.name == "P" or (terms and sequence.name not in terms), "only the law is recursive"


def test_the_theorem_cites_every_lemma_and_no_faulty_step():
    """A proof may need less than it cites, and never uses more."""
    cited = with_needs([result.theorem_2_1])
    assert {step.id for step in cited} >= LEMMAS
    assert [step for step in cited if step.erratum is not None] == []


def test_pytest_and_the_report_command_see_the_same_steps(steps):
    kept = (step for module in modules_of(quicksort_variance) for step in steps_of(module))
    assert set(unique_ids(kept).values()) == set(steps)


def test_a_step_knows_of_the_model_only_what_it_cites(steps):
    everything = [step for module in modules_of(quicksort_variance) for step in steps_of(module)]
    assert all(step.opaque for step in everything if step.defines)
    for step, name in unique_ids(everything).items():
        assert {steps[used].claim or steps[used].defines for used in steps[name].uses} <= {
            cited.claim or cited.defines for cited in step.cites
        }


def test_only_theorem_2_3_assumes_the_closed_form(steps):
    assumed = {
        name: sequences_in(each.left - each.right for each in step.claim.assumptions)
        for name, step in steps.items()
        if step.claim and step.claim.assumptions
    }
    induction_steps = {"display_21_2": set(), "display_29_2": set()}
    assert assumed == {"theorem_2_3": {"B"}, "display_18_3": {"B"}, **induction_steps}
    before = {step.id for step in with_needs([solution.display_70])}
    assert before.isdisjoint({"theorem_2_3", "display_18_3", "display_3", "display_17", "theorem_2_1"})


def test_each_step_is_checked_up_to_n_or_on_the_whole_law_up_to_30(audit, steps):
    for name, step in steps.items():
        if step.outcome.verdict == "proved" and step.claim.domain.variables and not name.endswith("_base"):
            on_the_law = sequences_in(step.claim.expressions) - {"M", "B", "X"}
            highest = {variable: high for variable, (_, high) in step.outcome.coverage.ranges.items()}
            reached = highest["n"] if on_the_law else max(highest.values())
            assert reached >= min(audit.upto, 30 if on_the_law else 200), name


@pytest.mark.parametrize("size", range(1, 9))
def test_starting_at_j_1_is_wrong_for_every_size(size):
    """So the errata of displays 7 and 8 are no quibble about the smallest n."""
    for step in (section_2.display_7[1], section_2.display_8):
        at_size = parse_domain(f"n = {size}, k >= 0")
        assert exact.check(replace(step.claim, domain=at_size), 30).counterexample is not None


def test_line_508_is_false_under_its_other_reading_too():
    claim = parse_claim("H(n)^2 - H(n, 2) = 2*Sum(H(i)/i + 1, (i, 1, n - 1))", "n >= 1")
    assert exact.check(claim, 5).counterexample.point == {"n": 2}


def test_the_correction_of_display_61_shows_the_closed_bracket():
    corrected = claim_text(solution.display_61[1].correction.claim)
    assert corrected.endswith("*((harmonic(n + 1)**2 - harmonic(n + 1, 2)) - 2*(harmonic(n + 1) - 1))")


def test_the_shortcut_for_b_is_equation_1():
    assert model.B.defines.shortcut[-1].value == section_2.equation_1.claim.right


def test_the_plot_draws_the_theorem(audit, steps):
    plot, theorem = audit.paper.plot, steps["theorem_2_1"].claim
    assert (plot.exact, plot.formula) == (theorem.left, theorem.right)


@needs_source
def test_the_hash_is_that_of_the_source(audit):
    assert hashlib.sha256(SOURCE.read_bytes()).hexdigest() == audit.paper.sha256


@needs_source
def test_each_printed_equals_sign_is_a_step_at_its_place(audit):
    text, printed = SOURCE.read_text(encoding="utf-8"), Counter()
    displays = re.finditer(
        r"\$\$.*?\$\$|\\begin\{((?:align|eqnarray|equation)\*?)\}.*?\\end\{\1\}", text, re.S
    )
    for number, display in enumerate(displays, 1):
        # Signs within a limit or a probability are not steps.
        hidden = re.sub(r"_\{[a-z]=|P\(C_\{[^}]*\}=|U_\{n\}=", lambda found: "#" * len(found[0]), display[0])
        for sign in re.finditer("=", hidden):
            row = 1 if display[1] == "equation*" else hidden.count("\\\\", 0, sign.start()) + 1
            printed[number, row, text.count("\n", 0, display.start() + sign.start()) + 1] += 1
    places = [step.place for step in audit.records if step.place.display and not step.supplied]
    encoded = Counter((place.display, place.row, place.line) for place in places)
    assert not printed - encoded
    without_sign = [(display, line) for display, _, line in encoded - printed]
    assert without_sign == [
        (2, 30),
        (23, 181),
        (40, 323),
        (41, 331),
        (42, 336),
        (46, 365),
        (48, 377),
        (71, 525),
    ]
