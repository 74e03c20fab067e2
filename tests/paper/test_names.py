"""What `pytest proofs -k NAME` finds, and the order in which the modules run."""

from pathlib import Path

import pytest

import proofs.suite.collection
from proofs import quicksort_variance
from proofs.suite.gathering import modules_of

# pytester forgets the modules that a run imports, so they are loaded once, here.
MODULES = list(modules_of(quicksort_variance))


def collected(pytester, *args):
    quiet = ("-n0", "-qq", "-p", "no:cacheprovider", "-p", "no:hypothesispytest")
    run = pytester.inline_run(Path(proofs.__file__).parent, "--collect-only", *quiet, *args)
    return run.getcall("pytest_collection_finish").session.items


@pytest.mark.parametrize(
    ("name", "of_its_proof"),
    [
        ("theorem_2_1", []),
        ("theorem_2_2", ["display_7_1", "display_9_2", "display_9_2_corrected"]),
        ("theorem_2_3", ["display_18_6", "one_solution"]),
        ("lemma_3_1", ["lemma_3_1_base", "display_22_4", "lemma_3_1_second_claim"]),
        ("lemma_3_2", ["display_34"]),
        ("lemma_3_3", ["lemma_3_3_base", "display_29_2"]),
        ("lemma_3_4", ["display_32_5"]),
        ("lemma_3_5", ["display_45", "display_54"]),
        ("corollary_3_6", ["display_56_4"]),
        *((f"equation_{number}", []) for number in (1, 3, 4, "star")),
    ],
)
def test_a_result_is_found_by_name(pytester, name, of_its_proof):
    names = {item.name for item in collected(pytester, "-k", name)}
    assert names >= {name, *of_its_proof}
    assert "display_70" not in names


def test_a_module_runs_after_those_that_it_cites(pytester):
    modules = list(dict.fromkeys(item.path.stem for item in collected(pytester)))
    order = ["model", "foundations", "section_2", "differencing", "solution", "result", "section_1"]
    assert [module for module in modules if module in order] == order
