import json
from collections import Counter

import pytest
from report.support import compiled, needs_pdflatex, problems

from proofs.claims.expr import Sum, walk
from proofs.report.render import render_all
from proofs.results import codec


def test_the_report_of_the_paper_rechecks(paper_audit):
    data = json.loads(codec.dumps(codec.audit_to_data(paper_audit)))
    assert problems(data) == []
    assert data["summary"]["result"]["stands"]


@needs_pdflatex
def test_the_paper_is_typeset_whole_and_its_review_fits_a_page(paper_audit, tmp_path):
    forms = render_all(paper_audit)
    for shortfall in ('<code class="source">', "cannot be retold", "rest of this part", "a long expression"):
        assert shortfall not in forms["report.html"]
    assert "see report.html" not in forms["report.md"]
    assert "1. **Section 2, proof of Theorem 2.2, 2nd display, line 2" in forms["report.md"]
    log = compiled(forms["report.tex"], tmp_path)
    assert "(1 page" in log
    assert "Overfull" not in log


def test_sympy_confirms_every_proof_and_counterexample_of_the_paper(paper_audit, pytestconfig):
    if pytestconfig.getoption("proofs_no_sympy"):
        pytest.skip("this run is without SymPy")
    said = Counter((each.outcome.verdict, each.outcome.sympy) for each in paper_audit.records)
    assert said["proved", "direct"] + said["proved", "confirmed"] == 183
    assert said["refuted", "confirmed"] == 3
    direct = [each.claim for each in paper_audit.records if each.outcome.sympy == "direct"]
    assert sum(any(isinstance(node, Sum) for node in walk(each.left - each.right)) for each in direct) >= 19
