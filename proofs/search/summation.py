"""Rewrites one sum in closed form, or in terms of canonical sums."""

from __future__ import annotations

from collections.abc import Iterator
from fractions import Fraction

from proofs.claims.expr import Expr, Pow, Sum, Sym, Term, free_symbols
from proofs.kernel import sums
from proofs.kernel.context import Unproved
from proofs.kernel.form import Form, Powers
from proofs.kernel.goal import Goal
from proofs.kernel.index import Index, polynomial
from proofs.kernel.rational import ONE
from proofs.kernel.tidy import term_at, tidy
from proofs.search import ansatz, definite
from proofs.search.bounds import new_index, slope, threshold
from proofs.search.errors import NeedResidues
from proofs.search.formal import Formal, Kind, monomial
from proofs.search.periods import require_aperiodic, require_integral
from proofs.search.pole_free import realize
from proofs.search.powers import eliminate_power
from proofs.search.ranges import cut_to, fit, trim
from proofs.search.script import Rewrite, data
from proofs.search.session import Simplifying
from proofs.search.tower import Tower

#: A factor that is free of the index, and a term to be summed.
Part = tuple[Form, Form]


class Summation:
    """One step of work on one sum. Each new sum that it makes comes back for a step of its own."""

    def __init__(self, simplifier: Simplifying, goal: Goal, total: Sum) -> None:
        self.simplifier, self.session, self.goal, self.total = simplifier, simplifier.session, goal, total
        self.context, self.name = goal.context, new_index(goal.context)
        self.inside = self.context.within(self.name, *sums.limits(total))
        self.formal = Formal(self.session.ring, self.inside, self.name)
        self.term = self.session.script(goal.showing(term_at(total, Sym(self.name)), self.inside))

    def rewrites(self) -> list[Rewrite]:
        """A case split that depends on the index becomes a split of the sum."""
        try:
            return self._rewrites()
        except NeedResidues as need:
            if need.name != self.name:
                raise
            return self._in_blocks(need.modulus)
        except Unproved as failure:
            wanted = failure.wanted
            if wanted is None or self.name not in wanted.symbols:
                raise
            cut = threshold(wanted, self.name)
            if cut is None or self.inside.implies(wanted) or self.inside.excludes(wanted):
                return []
            return [Rewrite.split(self.context, self.total, cut)]

    def _rewrites(self) -> list[Rewrite]:
        require_aperiodic(self.total.lower + self.total.upper, self.context.integers)
        require_aperiodic(self.term.goal.expr, self.inside.integers[::-1])
        self.simplifier.simplify(self.term)
        if self.term.is_zero():
            return self._apply(Form(), [])
        if self.total.body in self.session.reduced and not self.term.rewrites:
            return self._irreducible()
        form = self.formal.form(self.term.goal.expr)
        if any(self.name in Index.of(atom).symbols for atom in self._floors(form)):
            return []
        if all(self.formal.is_tame(powers, self.name) for powers in form.terms):
            return self._tame(form)
        return self._wild(form)

    def _tame(self, form: Form) -> list[Rewrite]:
        tower = Tower(self.formal, self.name)
        antidifference, remainder = tower.telescope(form)
        if not remainder:
            return self._apply(antidifference, [])
        if rewrites := trim(self.session.ring, self.context, self.total):
            return rewrites
        has_factorials = any(
            not isinstance(self.session.ring.atoms[a], Pow) for key in remainder for a, _ in key.products
        )
        if has_factorials and definite.shared_variables(self.context, self.total):
            return self._by_kind(form)
        parts = [
            self._primitive(monomial(key.constants) * value, tower.basis(key))
            for key, value in remainder.items()
        ]
        return self._apply(antidifference, parts, reduced=True) or self._irreducible()

    def _by_kind(self, form: Form) -> list[Rewrite]:
        """Keeps like terms together, since their sum may have a shorter recurrence than each alone."""
        groups: dict[tuple[Powers, Powers], Form] = {}
        for powers, value in form.terms.items():
            atoms = self.session.ring.atoms
            outside = tuple(pair for pair in self._constants(powers) if not _is_factor(atoms[pair[0]]))
            inside = tuple(pair for pair in powers if pair not in outside)
            key = outside, tuple(pair for pair in inside if _is_factor(atoms[pair[0]]))
            groups[key] = groups.get(key, Form()) + Form([(inside, value)])
        parts = [(monomial(outside), term) for (outside, _), term in groups.items()]
        if len(parts) > 1 or parts[0][0].atoms or self.term.rewrites:
            return self._apply(Form(), parts)
        return self._irreducible()

    def _wild(self, form: Form) -> list[Rewrite]:
        """Linearity alone, down to partial fractions, with the index shifted to a canonical place."""
        if rewrites := eliminate_power(self.simplifier, self.goal, self.total):
            return rewrites
        if ansatz.is_recurrent(self.formal, form, self.name):
            found = ansatz.telescope(self.formal, self.name, form, [])
            if found is not None:
                return self._apply(found[1], [])
            if definite.shared_variables(self.context, self.total) and not self.term.rewrites:
                return self._irreducible()
        axis = self.formal.axes[self.name]
        tame = Form(term for term in form.terms.items() if self.formal.is_tame(term[0], self.name))
        parts: list[Part] = [(Form.of(ONE), tame)] if tame else []
        for powers, value in (form - tame).terms.items():
            outside = self._constants(powers)
            inside = monomial(tuple(pair for pair in powers if pair not in outside))
            for key, factor in axis.partial_fractions(value).items():
                parts.append(self._primitive(monomial(outside) * factor, inside * axis.fraction(key)))
        return self._apply(Form(), parts) or self._recentred(form) or self._irreducible()

    def _irreducible(self) -> list[Rewrite]:
        return trim(self.session.ring, self.context, self.total) or definite.solve(
            self.simplifier, self.goal, self.total
        )

    def _apply(self, antidifference: Form, parts: list[Part], reduced: bool = False) -> list[Rewrite]:
        """The term is the difference of the first plus the parts. Gives nothing if that changes nothing."""
        formal, context, name = self.formal, self.context, self.name

        def build(lower: Index, upper: Index) -> tuple[Expr | None, list[Expr]]:
            terms = [realize(formal, term, context.within(name, lower, upper)) for _, term in parts]
            wider = context.within(name, lower, upper + 1)
            return realize(formal, antidifference, wider) if antidifference else None, terms

        lower, upper, (telescoped, terms) = fit(context, name, *sums.limits(self.total), build)
        made = [tidy(Sum(term, name, lower.expr, upper.expr)) for term in terms]
        if reduced:
            self.session.reduced.update(each.body for each in made if isinstance(each, Sum))
        if made == [self.total]:
            return []
        pairs = [
            (realize(formal, factor, context), term) for (factor, _), term in zip(parts, terms, strict=True)
        ]
        cuts, core = cut_to(context, self.total, lower, upper)
        return [*cuts, self.session.termwise(self.goal, core, name, pairs, telescoped, self.term.rewrites)]

    def _recentred(self, form: Form) -> list[Rewrite]:
        """Shifts or reflects the index so that an argument of an unknown is the index itself."""
        options = []
        for label, argument in self._arguments(form):
            rate = slope(argument, self.name)
            if rate in (1, -1) and self.inside.is_integer(argument):
                offset = (argument - Index.of(self.name) * rate) * -rate
                moved = tidy(term_at(self.total, (offset + Index.of(self.name) * rate).expr))
                shape = sorted(
                    self.formal.label(self.session.ring.atoms[a]) for a in self.formal.form(moved).atoms
                )
                options.append(((label, shape, argument != Index.of(self.name)), offset, rate == -1))
        if not options:
            return []
        _, offset, reflect = min(options, key=lambda option: option[0])
        return [Rewrite.reindex(self.context, self.total, offset, reflect)] if offset.terms or reflect else []

    def _arguments(self, form: Form) -> Iterator[tuple[str, Index]]:
        for atom in sorted(form.atoms):
            match self.session.ring.atoms[atom]:
                case Term(name, args, primes):
                    places = ((f"{name} {primes} {place}", polynomial(arg)) for place, arg in enumerate(args))
                    yield from ((label, index) for label, index in places if index is not None)
                case Pow(base, exponent) if self.name not in free_symbols(exponent):
                    if (index := polynomial(base)) is not None:
                        yield "~", index

    def _in_blocks(self, size: int) -> list[Rewrite]:
        lower, upper = sums.limits(self.total)
        require_integral((upper - lower) * Fraction(1, size), self.context.integers)
        extra = (upper - lower + 1).constant % size
        cuts, core = cut_to(self.context, self.total, lower, upper - extra)
        rule = {"rule": "blocks", "sum": data(core), "size": size}
        return [*cuts, Rewrite(core, sums.blocks(self.context, core, size), rule)]

    def _constants(self, powers: Powers) -> Powers:
        return self.formal.part(powers, self.name, Kind.CONSTANT)

    def _primitive(self, factor: Form, term: Form) -> Part:
        [value] = term.terms.values()
        content = self.formal.axes[self.name].content(value)
        return factor * content, term * (ONE / content)

    def _floors(self, form: Form) -> list[str]:
        """The floors among the coefficients' variables, which shifting would take for constants."""
        sides = [side for value in form.terms.values() for side in (value.top, value.bottom)]
        floors = [(slot, name) for slot, name in enumerate(self.session.ring.names) if type(name) is not str]
        return [name for slot, name in floors if any(side.degrees()[slot] > 0 for side in sides)]


def _is_factor(atom: Expr) -> bool:
    """Whether the atom belongs to a hypergeometric term."""
    return isinstance(atom, Pow) or getattr(atom, "function", None) == "factorial"
