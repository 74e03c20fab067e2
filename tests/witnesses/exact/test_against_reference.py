"""Random expressions, claims and domains get the same answers as from literal loops."""

from dataclasses import replace
from fractions import Fraction
from functools import partial

import reference
from flint import fmpq
from hypothesis import HealthCheck, assume, given, settings
from hypothesis import strategies as st

from proofs.claims.claim import Case, Claim, Domain, Sequence
from proofs.claims.expr import Num, as_expr, substitute
from proofs.notation.text.parser import parse_claim, parse_domain, parse_expression
from proofs.witnesses import exact
from proofs.witnesses.exact.evaluator import Evaluator
from proofs.witnesses.exact.limits import SECOND, Meter
from proofs.witnesses.exact.rows import spread

seeded = settings(
    derandomize=True, database=None, deadline=None, max_examples=120, suppress_health_check=list(HealthCheck)
)
X = Fraction(7, 3)
TRIANGULAR = Sequence("T", ("i",), parse_domain("i >= 0"), (Case((), parse_expression("i*(i+1)/2 + 1")),))
SHAPES = (
    *("({})", "({})**2", "1/({})", "harmonic({})", "harmonic({}, 2)", "(-1)**({})", "x**({})", "2**({})"),
    *("factorial({})", "floor(({})/2)", "Mod({}, 3)", "fibonacci({})", "T({})", "1/(x + {})", "0**({})"),
    *("binomial({}, {})", "1/binomial({}, {})", "binomial(x + {}, {})", "1/(({})*({}))", "harmonic(3, {})"),
)


def linear(draw, names):
    """Mostly the arguments that real sums have: j + 1, n - j, n + j, 2*n - j."""
    index, outer = names[-1], draw(st.sampled_from(names))
    forms = [index, index, outer, f"{outer} - {index}", f"{outer} - {index}", f"{outer} + {index}"]
    form = draw(st.sampled_from([*forms, f"2*{outer} - {index}", f"2*{index}", f"{index} - {outer}"]))
    return f"{form} + {draw(st.sampled_from([1, 0, 2, -1]))}"


def factor(draw, names, depth):
    kind = draw(st.integers(0, 9))
    if kind == 9 and depth:
        return binder(draw, names, depth - 1)
    if kind == 8 and depth:
        return f"({factor(draw, names, depth - 1)} - {factor(draw, names, depth - 1)})"
    return draw(st.sampled_from(SHAPES)).format(linear(draw, names), linear(draw, names))


def binder(draw, names, depth):
    index = draw(st.sampled_from(["j", "k", "j", "k", "n"]))
    outer = draw(st.sampled_from(names))
    lower = draw(st.sampled_from(["1", "0", "1", "2", "-1", outer, f"{outer} - 2"]))
    uppers = [outer, outer, f"{outer} - 1", f"{outer} + 1", "3", f"2*{outer}", f"floor({outer}/2)"]
    upper = draw(st.sampled_from([*uppers, f"{names[0]} - {outer} + 1", f"5 - {outer}", f"Mod({outer}, 3)"]))
    body = "*".join(factor(draw, [*names, index], depth) for _ in range(draw(st.integers(1, 3))))
    return f"{draw(st.sampled_from(['Sum'] * 5 + ['Product']))}({body}, ({index}, {lower}, {upper}))"


@st.composite
def sums(draw, names=("n",), depth=1):
    return binder(draw, list(names), depth)


@st.composite
def domains(draw):
    conditions = ["n >= 0", "m >= 1", "m <= n", "n + m < 5", "m > -3", "n != 2", "Mod(n, 2) = 1", "2*m >= n"]
    conditions += ["n = m + 1", "n <= -1", "n*m >= 2", "3*n - 2*m > 1", "1/n > 0", "n/2 > m/3", "m < 2**2"]
    chosen = parse_domain(", ".join(draw(st.lists(st.sampled_from(conditions), max_size=3))))
    return Domain(tuple(draw(st.permutations(["n", "m"]))), chosen.conditions)


def row(expr, points, sequence=TRIANGULAR):
    scope = {"n": points, "x": fmpq(X.numerator, X.denominator)}
    try:
        values = Evaluator([sequence], Meter(10 * SECOND)).evaluate(expr, scope)
    except exact.Undefined:
        return None
    return [Fraction(str(each)) for each in spread(values, len(points))]


@settings(seeded, max_examples=400)
@given(sums(), st.integers(-1, 3))
def test_a_row_of_sums_has_the_literal_values_and_poles(text, start):
    expr, points = parse_expression(text, [TRIANGULAR]), range(start, start + 5)
    expected = [reference.value(expr, {"n": n, "x": X}, [TRIANGULAR]) for n in points]
    assert row(expr, points) == (None if None in expected else expected)
    for n, each in zip(points, expected, strict=True):
        assert row(expr, range(n, n + 1)) == (None if each is None else [each])


@settings(seeded, max_examples=12)
@given(
    st.sampled_from(["harmonic(j)", "x**j/(j + 1)", "binomial(j, 140)", "1/factorial(j)"]),
    st.sampled_from(["1/(n - j + 1)", "(-1)**(n + j)/(n + j)", "Mod(2*n - j, 3)", "binomial(n, j)"]),
)
def test_a_long_convolution_has_the_literal_values(inner, lagged):
    expr = parse_expression(f"Sum({inner}*{lagged}, (j, 0, n))")
    found = row(expr, range(1, 151))
    for n in (1, 129, 150):
        assert found[n - 1] == reference.value(expr, {"n": n, "x": X})


@settings(seeded, max_examples=60)
@given(st.data())
def test_a_recurrence_has_the_literal_values_and_poles(data):
    earlier = [
        "a(n-1)",
        "a(n-2)",
        "a(floor(n/2))",
        "Sum(a(j)*a(n-1-j), (j, 0, n-1))",
        "Sum(a(j-1)/j, (j, 1, n))",
    ]
    terms = [f"{data.draw(st.sampled_from(earlier))}*{factor(data.draw, ['n'], 1)}" for _ in range(2)]
    known = [TRIANGULAR, Sequence("a", ("n",), parse_domain("n >= 0"))]
    step = substitute(parse_expression(" + ".join(terms), known), {"x": as_expr(X)})
    cases = Case(parse_domain("n <= 1").conditions, Num(2)), Case(parse_domain("n > 1").conditions, step)
    sequences = [TRIANGULAR, replace(known[1], cases=cases)]
    term = sequences[1](data.draw(st.integers(2, 4)))
    expected = attempt(partial(reference.evaluate, sequences=sequences), term, {})
    assert attempt(partial(exact.value, sequences=sequences), term, {}) == expected


@seeded
@given(st.data(), st.sampled_from(sorted(reference.FUNCTIONS)))
def test_functions(data, name):
    numbers = st.one_of(st.integers(-9, 9), st.fractions(-5, 5, max_denominator=3))
    point = {"a": data.draw(numbers), "b": data.draw(numbers)}
    assume(name != "inverse_factorial")
    expr = parse_expression(
        f"{name}(a, b)" if name in ("harmonic", "binomial", "Mod", "rf", "ff") else f"{name}(a)"
    )
    assert attempt(exact.value, expr, point) == attempt(reference.evaluate, expr, point)


def attempt(evaluate, expr, point):
    try:
        return evaluate(expr, point)
    except (exact.Undefined, reference.Undefined):
        return "undefined"
    except (exact.Unevaluable, reference.Meaningless):
        return "meaningless"


@seeded
@given(domains(), st.integers(3, 7))
def test_coverage_is_the_domain_within_the_box(domain, upto):
    points = reference.points(domain, upto)
    assume(points)
    coverage = exact.check(parse_claim("n + m = m + n", domain), upto).coverage
    assert coverage.points == len(points)
    for name in domain.variables:
        assert coverage.ranges[name] == (min(p[name] for p in points), max(p[name] for p in points))


@settings(seeded, max_examples=60)
@given(domains(), st.lists(st.tuples(st.integers(-5, 5), st.integers(-5, 5)), min_size=1, max_size=12))
def test_the_counterexample_is_the_smallest(domain, faults):
    spikes = " + ".join(f"0**((n - ({n}))**2 + (m - ({m}))**2)" for n, m in faults)
    claim = parse_claim(f"{spikes} = 0", domain)
    expected, found = reference.first_failure(claim, 5), exact.check(claim, 5).counterexample
    assert (found and found.point) == expected
    assert found is None or found.smallest


@settings(seeded, max_examples=100)
@given(sums(("n", "m"), depth=0), st.sampled_from(["n >= 1, m >= 0", "0 <= m <= n", "n >= 2, m"]))
def test_a_sum_equals_itself_exactly_where_it_is_defined(text, domain):
    expr = parse_expression(text, [TRIANGULAR])
    claim = Claim(expr, expr, parse_domain(domain), (TRIANGULAR,))
    found = exact.check(claim, 4).counterexample
    assert (found and found.point) == reference.first_failure(claim, 4, {"x": X})


TRIANGLE = Sequence(
    "R",
    ("n", "k"),
    parse_domain("n, k"),
    (Case((), parse_expression("Sum(binomial(n + 2, i)/(i + 2), (i, 0, k))*binomial(n + 9, k + 3)")),),
)
WEIGHTED = (
    "1",
    "x**{}",
    "(-2)**{}",
    "x**(-2*{})",
    "0**{}",
    "R(m, {})",
    "R(m + 1, {})*x**{}",
    "harmonic({})*3**{}",
)


@settings(seeded, max_examples=60)
@given(
    st.lists(st.sampled_from(WEIGHTED), min_size=3, max_size=3),
    st.sampled_from(["n - j", "n + j", "n - j - 2", "2*n - j", "20 - n + j"]),
    st.sampled_from(["0, n", "0, n - 4", "3, n", "n - 5, 16", "0, 14"]),
    st.sampled_from(["{}", "{0} + {0}*n", "Sum({}, (m, 0, 2))", "Sum({}, (n, 0, 15))"]),
)
def test_rows_that_are_kept_as_polynomials_have_the_literal_values(shapes, lag, limits, around):
    outer, inner, lagged = (
        shape.replace("{}", f"({place})") for shape, place in zip(shapes, ("n", "j", lag), strict=True)
    )
    text = around.format(f"{outer}*Sum({inner}*{lagged}, (j, {limits}))")
    expr = substitute(parse_expression(text, [TRIANGLE]), {"m": Num(2)})
    found = row(expr, range(18), TRIANGLE)
    expected = {n: reference.value(expr, {"n": n, "x": X}, [TRIANGLE]) for n in (0, 4, 11, 17)}
    if found is None:
        assert any(reference.value(expr, {"n": n, "x": X}, [TRIANGLE]) is None for n in range(18))
    else:
        assert {n: found[n] for n in expected} == expected
