"""The claims of each method of the search are proved by the kernel alone; a false twin is not."""

from dataclasses import replace

import pytest
from certificates import expression
from methods import HANOI, METHODS, A, stated

from proofs import engine, search
from proofs.notation.text.parser import parse_domain
from proofs.notation.text.printer import to_text


@pytest.mark.parametrize("method", METHODS)
def test_a_method_proves_its_claim(method):
    true = stated(*METHODS[method])
    assert engine.prove(true, {})[0].claim == true


@pytest.mark.parametrize("method", METHODS)
def test_a_claim_that_fails_only_late_is_not_proved(method):
    true = stated(*METHODS[method])
    with pytest.raises(search.NoProof):
        engine.prove(replace(true, right=true.right + expression("C(n, 40)")), {}, steps=60)


@pytest.mark.parametrize(
    ("text", "domain"),
    [
        ("x^n*h(n) = x^n*(2^n - 1)", "n >= 0"),
        ("h(n)*h(n + 1) = (2^n - 1)*(2^(n + 1) - 1)", "n >= 0"),
        ("Sum(h(k)*a(k), (k, 1, n)) = Sum((2^k - 1)*a(k), (k, 1, n))", "n >= 0"),
    ],
)
def test_an_opaque_sequence_is_known_only_by_its_lemmas(text, domain):
    lemmas = {"closed": engine.prove(stated(*METHODS["a defined sequence"]), {})[0]}
    theorem, _ = engine.prove(stated(text, domain, HANOI, A), lemmas, unfold=())
    assert (theorem.uses, theorem.unfolds) == (("closed",), ())
    with pytest.raises(search.NoProof, match="what may be used"):
        engine.prove(stated(text, domain, HANOI, A), {}, unfold=())


def test_the_search_stops_after_its_steps():
    with pytest.raises(search.NoProof, match="stopped after 2 steps"):
        engine.prove(stated(*METHODS["a convolution"]), {}, steps=2)


def test_a_closed_form_keeps_a_sum_only_on_request():
    total, domain = expression("Sum(H(k)*x^k, (k, 1, n))"), parse_domain("n >= 0")
    with pytest.raises(search.NoProof):
        search.closed_form(total, domain)
    form = search.closed_form(total, domain, keep_sums=True)
    assert "Sum(x**k/k" in to_text(form)
