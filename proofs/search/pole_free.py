"""Turns a form into an expression that has a value throughout a context.

The normal form puts every function at a fixed argument, where it may be undefined, and may have poles that
only cancel zeros of 1/m!. Moving the arguments repairs both.
"""

from __future__ import annotations

from dataclasses import replace
from fractions import Fraction

from proofs.claims.expr import INVERSE_FACTORIAL, Add, Binder, Call, Div, Expr, Mul, Neg, Num, Pow, as_expr
from proofs.kernel.context import Context, Unproved
from proofs.kernel.defined import Definedness
from proofs.kernel.form import Form, Powers
from proofs.kernel.index import Index, as_index, polynomial
from proofs.kernel.normal import Ring
from proofs.kernel.rational import Rational
from proofs.search.bounds import least_shift
from proofs.search.formal import Formal, depth, monomial


def realize(formal: Formal, form: Form, context: Context) -> Expr:
    """Raises `Unproved`, with a condition that would help, if it finds no such expression."""
    form = _rebased(formal, form, context)
    terms = [_term(formal, powers, value, context) for powers, value in form.terms.items()]
    expr = Num(0) if not terms else terms[0] if len(terms) == 1 else Add(tuple(terms))
    Definedness(context).defined(expr)
    return expr


def rational_expr(ring: Ring, value: Rational) -> Expr:
    if not value:
        return Num(0)
    constant, factors = ring.factors(value)
    return product_expr(constant, [(factor.expr, power) for factor, power in factors])


def product_expr(constant: Fraction, factors: list[tuple[Expr, int]]) -> Expr:
    def side(number: int, sign: int) -> Expr:
        parts = [
            base if power == sign else Pow(base, Num(abs(power)))
            for base, power in factors
            if power * sign > 0
        ]
        if number != 1 or not parts:
            parts.insert(0, as_expr(number))
        return parts[0] if len(parts) == 1 else Mul(tuple(parts))

    top, bottom = side(abs(constant.numerator), 1), side(constant.denominator, -1)
    size = top if bottom == Num(1) else Div(top, bottom)
    return Neg(size) if constant < 0 else size


def moved_atom(formal: Formal, form: Form, atom: int, moved: Expr) -> Form:
    """The form in terms of `moved`, which is the same sum or product at another argument."""
    value, new = formal.form(moved), formal.ring.atom(moved)
    factor = value * Form.atom(atom, -1)
    old = new * factor**-1 if atom not in factor.atoms else new - (value - Form.atom(atom))
    result = Form()
    for powers, coefficient in form.terms.items():
        power = dict(powers).get(atom, 0)
        result = (
            result + monomial(tuple(pair for pair in powers if pair[0] != atom)) * old**power * coefficient
        )
    return result


def _rebased(formal: Formal, form: Form, context: Context) -> Form:
    done: set[int] = set()
    while pending := form.atoms - done:
        atom = max(pending, key=lambda each: (depth(formal.ring.atoms[each]), each))
        done.add(atom)
        expr = formal.ring.atoms[atom]
        moved = _defined_shift(formal, expr, context)
        if moved != expr:
            form = moved_atom(formal, form, atom, moved)
            done |= formal.ring.atom(moved).atoms
    return form


def _defined_shift(formal: Formal, expr: Expr, context: Context) -> Expr:
    match expr:
        case Call("harmonic", (count, order)):
            base = as_index(count)
            return Call("harmonic", ((base + (least_shift(context, base) or 0)).expr, order))
        case Binder(_, _, lower, upper) if formal.is_indefinite(expr):
            base = as_index(upper)
            room = base - as_index(lower) + 1
            start = least_shift(context, room)
            if start is None:
                raise Unproved("a sum may be empty", room)
            for shift in range(start, start - 4, -1):
                moved = replace(expr, upper=(base + shift).expr)
                try:
                    Definedness(context).defined(moved)
                except Unproved:
                    continue
                context.require(room + shift, "a sum")
                return moved
    return expr


def _term(formal: Formal, powers: Powers, value: Rational, context: Context) -> Expr:
    ring = formal.ring
    factors: list[tuple[Expr, int]] = []
    exponents: dict[Expr, Index] = {}
    # Factorials go first: moving one up makes poles, which no inverse factorial should then miss.
    for atom, power in sorted(powers, key=lambda pair: pair[1] < 0):
        match ring.atoms[atom]:
            case Call("factorial", (argument,)):
                base = as_index(argument)
                for _ in range(abs(power)):
                    if power < 0:
                        shift = _highest_pole(ring, value, base)
                    else:
                        shift = (least_shift(context, base) or 0) if context.is_integer(base) else 0
                    for i in range(1, shift + 1):
                        value = value * ring.rational(base + i) ** (1 if power < 0 else -1)
                    factors.append(
                        (Call("factorial" if power > 0 else INVERSE_FACTORIAL, ((base + shift).expr,)), 1)
                    )
            case Pow(base_expr, exponent):
                exponents[base_expr] = as_index(exponent) * power + exponents.get(base_expr, 0)
            case Div(_, bottom):
                factors.append((bottom, -power))
            case other:
                factors.append((other, power))
    constant, own = ring.factors(value)
    rest = []
    for factor, power in own:
        twin = next((base for base in exponents if polynomial(base) == factor), None)
        if twin is None:
            if _reads_backwards(formal, factor):
                factor, constant = -factor, -constant if power % 2 else constant
            rest.append((factor.expr, power))
        else:
            exponents[twin] = exponents[twin] + power
    merged = [(factor, sum(power for other, power in factors if other == factor)) for factor in dict(factors)]
    raised: list[tuple[Expr, int]] = [(Pow(base, power.expr), 1) for base, power in exponents.items()]
    groups = (sorted(group, key=lambda pair: formal.label(pair[0])) for group in (rest, raised, merged))
    return product_expr(constant, [pair for group in groups for pair in group])


def _reads_backwards(formal: Formal, factor: Index) -> bool:
    """Prefers n - k to k - n, in a way that does not depend on the name of the index."""
    leading = min(
        factor.terms, key=lambda each: (-len(each), sum(atom in formal.axes for atom in each), each)
    )
    return factor.terms[leading] < 0


def _highest_pole(ring: Ring, value: Rational, base: Index) -> int:
    """The largest j >= 1 for which base + j divides the denominator, or 0."""
    if value.bottom.is_constant() or base.degree == 0:
        return 0
    key, slope = next(term for term in base.terms.items() if term[0])
    shifts = [0]
    for factor, _ in ring.factors(Rational(value.bottom))[1]:
        if key in factor.terms:
            gap = factor * (Fraction(slope) / factor.terms[key]) - base
            if gap.degree == 0 and isinstance(gap.constant, int):
                shifts.append(gap.constant)
    return max(shifts)
