"""Forms that depend on the residue of one variable, written without cases."""

from __future__ import annotations

from collections.abc import Iterator

import sympy

from proofs.search.forms.algebra import (
    FACTORIAL,
    FLOOR,
    HARMONIC,
    MOD,
    POWER,
    Value,
    atoms,
    harmonic_at,
    power,
)

_MAX_PERIOD = 12


def periodic_wordings(value: Value) -> Iterator[Value]:
    """The value in terms of (-1)**n, of floor(n/p), of Mod(n, p), or as the floor of a polynomial."""
    arguments = [atom.args[0] for atom in value.atoms(FLOOR)]
    variables = {symbol for argument in arguments for symbol in argument.free_symbols}
    denominators = [sympy.denom(sympy.together(argument)) for argument in arguments]
    if len(variables) != 1 or not all(each.is_Integer for each in denominators):
        return
    (n,), period = variables, int(sympy.lcm(denominators))
    if not 2 <= period <= _MAX_PERIOD:
        return
    cases = [sympy.cancel(_on_class(value, n, period, residue)) for residue in range(period)]
    if period == 2:
        even, odd = cases
        yield sympy.cancel((even + odd) / 2 + POWER(-1, n) * (even - odd) / 2)
    rest = sympy.Dummy()
    through_all = sympy.expand(sum(case * _selector(rest, at, period) for at, case in enumerate(cases)))
    yield through_all.xreplace({rest: n - period * FLOOR(n / period)})
    yield through_all.xreplace({rest: MOD(n, period)})
    offsets = [sympy.expand(case - cases[0]) for case in cases]
    if (
        not atoms(cases[0])
        and all(offset.is_number for offset in offsets)
        and max(offsets) - min(offsets) < 1
    ):
        yield FLOOR(sympy.expand(cases[0] + max(offsets)))


def _selector(rest: Value, residue: int, period: int) -> Value:
    """The polynomial that is 1 at this residue, and 0 at the others."""
    return sympy.Mul(
        *((rest - other) / (residue - other) for other in range(period) if other != residue)
    ).expand()


def _on_class(value: Value, n: Value, period: int, residue: int) -> Value:
    """The value for n of this residue. Only arguments that must be integers keep floor(n/period)."""
    quotient = sympy.Dummy(integer=True)

    def in_n(part: Value) -> Value:
        return part.xreplace({quotient: (n - residue) / period}).expand()

    def rewritten(atom: Value) -> Value:
        args = [each.expand() for each in atom.args]
        if atom.func == POWER and args[0] == -1:
            return power(*args).xreplace({quotient: FLOOR(n / period)})
        whole = all(each.coeff(quotient) % period == 0 for each in args)
        args = [in_n(each) if whole else each.xreplace({quotient: FLOOR(n / period)}) for each in args]
        # All classes must use the same atom: H(n), and not H(n - 1) for some of them.
        offset = args[0].as_coeff_Add()[0]
        if atom.func == HARMONIC and offset.is_Integer:
            return harmonic_at(HARMONIC(*args), -int(offset))
        if atom.func == FACTORIAL and offset.is_Integer:
            return FACTORIAL(args[0] - offset) * sympy.rf(args[0] - offset + 1, offset)
        return power(*args) if atom.func == POWER else atom.func(*args)

    value = value.xreplace({n: period * quotient + residue}).replace(FLOOR, lambda x: sympy.floor(x.expand()))
    value = value.replace(sympy.floor, FLOOR)
    return in_n(value.xreplace({atom: rewritten(atom) for atom in atoms(value)}))
