"""Walks the document once. Each step is tried on the facts before it, and may then become one.

The trials look at a few points only, and give no verdict. They tell a step that follows from one that says
something new, and so decide what is in scope next.
"""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import chain, groupby

from proofs.claims.expr import Binder, Sym, Term, contains, free_symbols, walk
from proofs.claims.verdict import FAULTY, Excuse, Verdict
from proofs.documents.context.cues import Cue
from proofs.documents.context.facts import Basis, Fact
from proofs.documents.context.roles import RESULTS, Role
from proofs.documents.facts.bases import Bases, are_close
from proofs.documents.facts.blame import doubts_about, is_contradicted, unknown_names
from proofs.documents.facts.equations import VARIABLES, equation_of, is_defining
from proofs.documents.facts.initial_values import InitialValues
from proofs.documents.facts.ledger import Entry, Ledger, Standing
from proofs.documents.facts.relevance import may_bear
from proofs.documents.findings.finding import Finding, Job
from proofs.documents.findings.inlining import restates
from proofs.documents.findings.judge import Judge
from proofs.documents.findings.prose import is_bound_in_passing
from proofs.documents.steps.links import Step
from proofs.notation.latex.signs import CLAIMING
from proofs.notation.letters import COUNTERS
from proofs.policy.readings import Choice
from proofs.runtime.deadline import OutOfTime, time_limit

_TRIAL_SECONDS = 3.0
_MOST_BASES = 14
#: In sentences: how long what is said under "if" holds, and an equation about one point.
_REACH_OF_A_CASE, _REACH_OF_A_POINT = 1, 25


@dataclass(frozen=True)
class Plan:
    """The step is to be judged on each of `bases` in turn, and if it is false there, with these `doubts`.
    Or it needs no judging: it `defines` something, `restates` a fact, or has a `remark` to explain it.
    """

    bases: tuple[Basis, ...] = ()
    doubts: tuple[Excuse, ...] | None = None
    defines: bool = False
    restates: Fact | None = None
    remark: str = ""


def plans_for(
    jobs: list[Job], findings: list[Finding], equations: list[Fact | None]
) -> Iterator[tuple[int, Plan]]:
    """Each with the number of its step, as soon as it is made. The `findings` are those without any fact."""
    return _Planner(jobs, findings, equations).plans()


def is_result(step: Step) -> bool:
    return (step.place.statement or "").startswith(RESULTS)


class _Planner:
    def __init__(self, jobs: list[Job], findings: list[Finding], equations: list[Fact | None]) -> None:
        self._jobs, self._findings, self._equations = jobs, findings, equations
        self._initial = InitialValues([(job.step, job.context) for job in jobs], self._equations)
        self._ledger, self._plans = Ledger(), dict[int, Plan]()
        self._initial_steps: set[str] = set()
        #: The first link of the chain that is being read, and what the chain has said so far.
        self._head: tuple[int, Entry | None] = 0, None
        self._pending: list[Entry] = []
        self._judge: Judge | None = None

    def plans(self) -> Iterator[tuple[int, Plan]]:
        for at in _explanations_first(self._jobs):
            job = self._jobs[at]
            if job.step.sign and job.context.declared is not False:
                self._ledger.enter(job.context)
                self._release(job)
                self._visit(at, job)
                if at in self._plans:
                    yield at, self._plans[at]

    def _visit(self, at: int, job: Job) -> None:
        step, equation, outcome = job.step, self._equations[at], self._findings[at].outcome
        is_link = at > 0 and not step.first and tuple(step.left) == tuple(self._jobs[at - 1].step.right)
        if not is_link:
            self._head = at, None
        standing = Standing.FOLLOWS if outcome.verdict == Verdict.PROVED else Standing.QUOTED
        if step.id in self._initial_steps:
            self._plans[at] = Plan(defines=True)
            return
        is_stated = outcome.verdict != Verdict.NO_CLAIM or is_bound_in_passing(step)
        if CLAIMING.get(step.sign, "=") != "=" and is_stated and outcome.verdict not in FAULTY:
            self._visit_bound(at, job)
        if equation is not None:
            standing = self._examined(at, job, equation)
            if at not in self._plans and (
                remark := unknown_names(self._findings[at], equation, self._ledger)
            ):
                self._plans[at] = Plan(remark=remark)
        if (outcome.verdict in FAULTY or outcome.suspect) and standing != Standing.FOLLOWS:
            standing = Standing.RIVAL
        if is_link and step.sign == "=":
            self._carry_on(job, standing)
        elif equation is not None and equation.is_usable:
            self._head = at, self._recorded(at, job, equation, standing)
        else:
            self._head = at, None

    def _visit_bound(self, at: int, job: Job) -> None:
        """A bound may rest on the definitions, or rearrange an earlier line. Later ones may rearrange it."""
        step, context, outcome = job.step, job.context, self._findings[at].outcome
        if (sides := equation_of(replace(job, step=replace(step, sign="=")))) is None:
            return
        sides = replace(sides, relation=CLAIMING[step.sign])
        if outcome.verdict in (Verdict.UNDECIDED, Verdict.NO_CLAIM):
            bases = Bases(self._ledger, sides, self._ledger.cited(step.cites))
            offered = [each for each in bases.models() if may_bear(each, sides, job, bases)]
            offered += self._rearrangements(job, sides, bases)
            if is_bound_in_passing(step):
                # It may lay down a new case, for which an earlier equation no longer holds.
                offered = [
                    each
                    for each in offered
                    if all(fact.general or fact.is_value or fact.relation != "=" for fact in each.facts)
                ]
            if holding := tuple(
                each for each in offered if (own := self._tried(job, each)[0]) and own.fit.holds
            ):
                self._plans[at] = Plan(holding)
        is_shown = not (is_result(step) or context.role == Role.AIMS) and (
            at in self._plans or not outcome.suspect
        )
        if is_shown and sides.is_usable and sides.relation != "~":
            self._ledger.add(
                Entry(sides, Standing.QUOTED, step, context.sentence, context.blocks, task=context.task)
            )

    def _rearrangements(self, job: Job, step: Fact, bases: Bases) -> list[Basis]:
        """Of a line that says something else. A later link of a chain rewrites a side, and no statement."""
        if step.relation == "~" or (step.relation == "=" and not job.step.first):
            return []
        return [
            each
            for each in bases.rearrangements(step.relation != "=")
            if may_bear(each, step, job, bases) and not restates(step, each.facts[0])
        ]

    def _examined(self, at: int, job: Job, equation: Fact) -> Standing:
        """Plans the step, and says what it adds."""
        step, context = job.step, job.context
        cited = [each for each in self._ledger.cited(step.cites) if step.proving not in each.step.labels]
        bases = Bases(self._ledger, equation, cited)
        is_defined = is_defining(step, context) and equation.left == equation.subject
        if self._joins(equation, job):
            self._plans[at] = Plan(defines=True)
            return Standing.DEFINITION
        if isinstance(equation.left, Sym) and step.first and not self._has_formula(equation):
            return Standing.DEFINITION if is_defined else Standing.QUOTED
        start = self._equations[self._head[0]] if Cue.INDUCTIVE in context.cues else None
        hypotheses = [] if start is None else bases.hypotheses(start.left)
        offered = [
            each for each in dict.fromkeys(chain(bases.models(), bases.others(hypotheses))) if each.facts
        ]
        offered = [each for each in offered if may_bear(each, equation, job, bases)][:_MOST_BASES]
        offered += self._rearrangements(job, equation, bases)
        if same := next((fact for each in offered for fact in each.facts if restates(equation, fact)), None):
            self._plans[at] = Plan(restates=same)
            offered = [each for each in offered if same not in each.facts]
        for number, basis in enumerate(offered if step.sign == "=" else ()):
            choice, judge = self._tried(job, basis)
            if choice is not None and choice.fit.holds:
                least, used = self._least(job, basis, judge)
                for fact in used:
                    bases.entries[fact].confirmed = step, context.sentence
                if not is_defined:
                    self._plans[at] = Plan(tuple(dict.fromkeys([least, *offered[number:]])), restates=same)
                is_new = basis not in bases.models() and equation.general and not same
                return Standing.QUOTED if is_new else Standing.FOLLOWS
        if same is not None:
            return Standing.FOLLOWS
        if is_defined or step.sign != "=":
            self._renew(equation, job)
            return Standing.DEFINITION
        return self._unexplained(at, job, equation, bases)

    def _unexplained(
        self,
        at: int,
        job: Job,
        equation: Fact,
        bases: Bases,
    ) -> Standing:
        """It does not follow. So it is new, or false, or it uses a name in another sense."""
        for basis in bases.fullest() if self._findings[at].outcome.verdict not in FAULTY else ():
            choice, judge = self._tried(job, basis, if_false=True)
            if choice is None or not is_contradicted(choice):
                continue
            if (rival := self._rival_for(job, equation)) is not None:
                self._plans[at] = Plan(remark=f"it follows from line {rival.line}, which is false as read")
                return Standing.RIVAL
            entries = {fact: bases.entries[fact] for fact in judge.reader.used}
            doubts = doubts_about(job, equation, choice, judge, entries, bases.cited, self._ledger)
            if doubts is not None:
                self._plans[at] = Plan((basis,), doubts)
            if doubts is not None and not any(each.innocent for each in doubts):
                return Standing.RIVAL
            if job.step.first and job.context.role not in (Role.SUPPOSES, Role.CONFINES):
                self._renew(equation, job)
            break
        is_first = not any(
            shelf(equation.key)
            for shelf in (self._ledger.definitions, self._ledger.quoted, self._ledger.aims)
        )
        is_asserted = is_result(job.step) or job.context.role in (Role.AIMS, Role.QUOTES)
        places = (
            arg
            for node in walk(equation.left - equation.right)
            if isinstance(node, Term)
            for arg in node.args
        )
        is_rule = (
            equation.general
            and (equation.is_recursive or equation.rows)
            and not any(contains(each, Term) for each in places)
        )
        if job.step.first and is_first and not is_asserted and equation.is_usable:
            if equation.left == equation.subject and (is_rule or equation.is_value):
                return Standing.DEFINITION
            return Standing.DEFINITION if is_rule and job.context.role != Role.CONCLUDES else Standing.QUOTED
        return Standing.QUOTED

    def _tried(self, job: Job, basis: Basis, if_false: bool = False) -> tuple[Choice | None, Judge]:
        if self._judge is None or self._judge.job is not job:
            self._judge = Judge(job)
        judge = self._judge.on(basis)
        with suppress(OutOfTime, RecursionError), time_limit(_TRIAL_SECONDS):
            return judge.trial(if_false), judge
        return None, judge

    def _rival_for(self, job: Job, equation: Fact) -> Fact | None:
        """One slip gives one finding."""
        keys = sorted(equation.keys)
        for rival in (
            each.fact for key in keys for each in (*self._ledger.rivals(key), *self._ledger.aims(key))
        ):
            choice, _ = self._tried(job, Basis((), (rival,)))
            if choice is not None and choice.fit.holds:
                return rival
        return None

    def _joins(self, equation: Fact, job: Job) -> bool:
        """Whether it is a further line of the definition that its sentence has begun."""
        entry = next(iter(self._ledger.definitions(equation.key)), None)
        if (
            entry is None
            or entry.sentence != job.context.sentence
            or not job.step.first
            or not equation.general
        ):
            return False
        is_other_case = equation.subject != entry.fact.subject or equation.conditions != entry.fact.conditions
        is_derived = job.context.role in (Role.CONCLUDES, Role.AIMS) or equation.left != equation.subject
        if is_derived or not (is_other_case and entry.fact.general and equation.is_usable):
            return False
        entry.pieces.append(replace(equation, plain=entry.fact.plain))
        return True

    def _has_formula(self, equation: Fact) -> bool:
        """Whether the letter that it is about was defined, so that it need not be an assignment."""
        return any(each.fact.right != equation.right for each in self._ledger.definitions(equation.key)[:1])

    def _least(self, job: Job, basis: Basis, judge: Judge) -> tuple[Basis, list[Fact]]:
        """Without the facts that the step can do without, which would only narrow it."""
        used = list(judge.reader.used)
        parts = [[each] for each in reversed(basis.inlined)]
        parts += [
            [each for each in basis.defining if each.key == key]
            for key in dict.fromkeys(each.key for each in basis.defining)
        ]
        for part in parts if len(parts) > 1 else ():
            defining, inlined = (
                tuple(each for each in own if each not in part) for own in (basis.defining, basis.inlined)
            )
            fewer = Basis(defining, inlined)
            choice, other = (
                self._tried(job, fewer) if fewer.facts and not set(part).isdisjoint(used) else (None, judge)
            )
            if choice is not None and choice.fit.holds:
                basis, used = fewer, list(other.reader.used)
        return basis, used

    def _renew(self, equation: Fact, job: Job) -> None:
        """The name has a new meaning from this sentence on, if it had one."""
        key, context = equation.key, job.context
        old = (*self._ledger.definitions(key), *self._ledger.quoted(key))
        clashes = [each for each in self._ledger.values(key) if each.fact.subject == equation.subject]
        if key[1] and (clashes or (old and (equation.general or equation.is_value or key[1] < 0))):
            self._ledger.end(key, context.sentence, context.blocks)

    def _recorded(self, at: int, job: Job, fact: Fact, standing: Standing) -> Entry | None:
        step, context = job.step, job.context
        if isinstance(fact.left, Sym) and not _is_a_constant(fact, standing):
            return None
        if standing == Standing.DEFINITION:
            fact = replace(fact, plain=not fact.reading.doubts or is_defining(step, context))
            if at in self._plans and self._plans[at].defines:
                return None
            if fact.general and (is_defining(step, context) or not fact.is_value):
                self._plans.setdefault(at, Plan(defines=True))
        role = Role.DEFINES if is_defining(step, context) else context.role
        entry = Entry(fact, standing, step, context.sentence, context.blocks, task=context.task, role=role)
        if context.role == Role.CONFINES:
            entry.last_sentence = context.sentence + _REACH_OF_A_CASE
        elif (not fact.general and standing != Standing.DEFINITION) or (
            fact.key[1] < 0 and fact.key[0] in VARIABLES
        ):
            entry.last_sentence = context.sentence + _REACH_OF_A_POINT
        if standing in (Standing.DEFINITION, Standing.QUOTED) and fact.general and fact.is_recursive:
            has_some = any(are_close(each, entry) for each in self._ledger.values(fact.key))
            entry.pieces += self._initial.after(at, fact, has_some)
            self._initial_steps.update(name for each in entry.pieces for name in each.steps)
        is_stated = is_result(step) and context.role not in (Role.SUPPOSES, Role.CONFINES, Role.DEFINES)
        if (is_stated or context.role == Role.AIMS) and standing in (Standing.QUOTED, Standing.FOLLOWS):
            self._postpone(entry, is_stated and context.role != Role.AIMS)
            return None
        self._ledger.add(entry)
        return entry

    def _postpone(self, entry: Entry, is_stated: bool) -> None:
        """A statement is no fact within its own proof. Nor is an earlier line that only announced it."""
        for earlier in self._ledger.about(entry.fact.key):
            if earlier.standing == Standing.QUOTED and restates(entry.fact, earlier.fact):
                earlier.last_sentence = entry.sentence
        self._ledger.add(replace(entry, standing=Standing.AIM))
        is_local = any(
            each.blocks == entry.blocks for key in entry.fact.keys for each in self._ledger.about(key)
        )
        if is_stated and not is_local:
            self._pending.append(replace(entry, blocks=entry.blocks[:-1], last_sentence=None, confirmed=None))

    def _release(self, job: Job) -> None:
        """A statement is a fact after its proof. While that may yet come, it is one only where cited."""
        statement = job.step.place.statement
        for entry in list(self._pending):
            own = entry.step.place
            if statement == f"proof of {own.statement}":
                entry.confirmed = job.step, job.context.sentence
            elif statement != own.statement and (
                entry.confirmed or statement or job.step.place.section != own.section
            ):
                self._pending.remove(entry)
                self._ledger.add(
                    entry, by_citation=entry.confirmed is None and entry.standing != Standing.FOLLOWS
                )

    def _carry_on(self, job: Job, standing: Standing) -> None:
        """A chain says that its first side equals each later one."""
        start, entry = self._head
        first = self._jobs[start]
        fact = equation_of(job, first.step.left) if entry is not None and standing != Standing.RIVAL else None
        if entry is None or fact is None or not fact.is_usable:
            self._head = start, None
            return
        general = (
            entry.fact.general
            if free_symbols(fact.right) <= free_symbols(entry.fact.left - entry.fact.right)
            else frozenset()
        )
        fact = replace(
            fact,
            steps=(*entry.fact.steps, job.step.id),
            general=general,
            conditions=(*entry.fact.conditions, *fact.conditions),
        )
        is_new = standing == Standing.QUOTED or entry.standing == Standing.QUOTED
        later = replace(
            entry,
            fact=fact,
            standing=Standing.QUOTED if is_new else Standing.FOLLOWS,
            step=job.step,
            pieces=[],
        )
        if entry.standing != Standing.RIVAL:
            self._ledger.add(later)
            self._head = start, later


def _explanations_first(jobs: list[Job]) -> list[int]:
    """A definition after "where" bears on what its sentence has said before."""
    order: list[int] = []
    for _, sentence in groupby(range(len(jobs)), lambda at: jobs[at].context.sentence):
        order += sorted(sentence, key=lambda at: Cue.EXPLAINS not in jobs[at].context.cues)
    return order


def _is_a_constant(fact: Fact, standing: Standing) -> bool:
    """Numbers for letters, and changes of index, have shorter scopes: see `context.memory`."""
    assert isinstance(fact.left, Sym)
    has_formula = bool(free_symbols(fact.right)) or contains(fact.right, Term, Binder)
    return has_formula and (
        fact.left.name not in COUNTERS or (standing == Standing.DEFINITION and fact.left.name.isupper())
    )
