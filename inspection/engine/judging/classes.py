"""The verdict in one class of defect, by the kind of its plan."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import islice
from typing import Any

from inspection.engine import variables
from inspection.engine.judging.order import steps
from inspection.engine.judging.results import Result, ResultKind, standing
from inspection.engine.judging.terms import ClassTerms, Terms
from inspection.engine.judging.units import Unit
from plans.engine.boundary import Verdict


@dataclass(frozen=True)
class ClassFinding:
    """`inspected` and `defectives` are those that the verdict rests on."""

    name: str
    verdict: Verdict
    inspected: int
    defectives: int
    needs_order: bool = False
    """The verdict depends on an order that the record does not give."""
    measures: tuple[tuple[str, variables.Finding], ...] = ()
    """Of a variables plan: each characteristic's name and criterion."""

    def to_json(self) -> dict[str, Any]:
        """Without the statistics, whose last digits may differ between libraries."""
        return {
            "name": self.name,
            "verdict": self.verdict.value,
            "inspected": self.inspected,
            "defectives": self.defectives,
            "measures": [
                {"name": name, "accepted": each.accepted, "mean": f"{each.mean:.9g}"}
                for name, each in self.measures
            ],
        }


def totals(name: str, units: Sequence[Unit], results: Sequence[Result]) -> tuple[int, int]:
    """The units judged in a class, and its defectives, over the whole record."""
    counts = [result for result in standing(results) if result.kind is ResultKind.COUNT]
    judged = [unit.defects[name] for unit in units if name in unit.defects]
    return (
        len(judged) + sum(result.count for result in counts),
        sum(judged) + sum(result.defects.get(name, 0) for result in counts),
    )


def judge_class(
    terms: Terms, its: ClassTerms, units: Sequence[Unit], results: Sequence[Result]
) -> ClassFinding:
    so_far = ClassFinding(its.name, Verdict.CONTINUE, *totals(its.name, units, results))
    if its.plan.is_variables:
        return _by_variables(terms, its, units, so_far)
    if its.plan.is_sequential:
        return _in_sequence(its, units, results, so_far)
    if its.plan.sample_size < terms.sample_size:
        return _on_first_units(its, units, results)
    return replace(so_far, verdict=its.plan.verdict(so_far.inspected, so_far.defectives))


def _by_variables(
    terms: Terms, its: ClassTerms, units: Sequence[Unit], so_far: ClassFinding
) -> ClassFinding:
    if so_far.inspected < its.plan.sample_size or its.plan.k is None:
        return so_far
    measures = []
    for each in terms.limited:
        values = sorted(unit.readings[each.name] for unit in units if unit.is_complete)
        finding = variables.judge(values, its.plan.k, each.lower, each.upper, each.sigma)
        measures.append((each.name, finding))
    verdict = Verdict.ACCEPT if all(f.accepted for _name, f in measures) else Verdict.REJECT
    return replace(so_far, verdict=verdict, measures=tuple(measures))


def _in_sequence(
    its: ClassTerms, units: Sequence[Unit], results: Sequence[Result], so_far: ClassFinding
) -> ClassFinding:
    """Follow every order that the record allows, and give only a verdict that all of them give."""
    going, ends = {0}, set[tuple[int, int, Verdict]]()
    for step in steps(its.name, units, results):
        reached = {found + rise for found in going for rise in step.rises}
        verdicts = {
            found: its.plan.verdict(step.inspected, found)
            for found in reached
            if step.fewest <= found <= step.most
        }
        going = {found for found, verdict in verdicts.items() if verdict is Verdict.CONTINUE}
        ends |= {(step.inspected, found, verdicts[found]) for found in verdicts.keys() - going}
        if not going:
            break
    if going or len({verdict for *_point, verdict in ends}) > 1:
        return replace(so_far, needs_order=bool(ends))
    inspected, defectives, verdict = max(ends)
    return ClassFinding(its.name, verdict, inspected, defectives)


def _on_first_units(
    its: ClassTerms, units: Sequence[Unit], results: Sequence[Result]
) -> ClassFinding:
    """A count states the defectives within each class's own sample, so all of those count."""
    name, plan = its.name, its.plan
    counted = totals(name, (), results)[1]
    without_counted = [replace(result, defects={}) for result in results]
    walked = list(islice(steps(name, units, without_counted), plan.sample_size))
    inspected, fewest, most = len(walked), counted, counted
    if walked:
        fewest, most = counted + walked[-1].fewest, counted + walked[-1].most
    # Units beyond a gap are in the sample all the same, if their places say so.
    beyond = [unit for unit in units if inspected < (unit.place or 0) <= plan.sample_size]
    more, found = totals(name, beyond, ())
    inspected, fewest, most = inspected + more, fewest + found, most + found
    verdict = plan.verdict(inspected, fewest)
    if verdict is not plan.verdict(inspected, most):
        return ClassFinding(name, Verdict.CONTINUE, inspected, most, needs_order=True)
    return ClassFinding(name, verdict, inspected, fewest if verdict is Verdict.REJECT else most)
