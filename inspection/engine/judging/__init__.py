"""The verdict on a sample: a pure function of the frozen terms and the results."""

from inspection.engine.judging.characteristics import Characteristic
from inspection.engine.judging.classes import ClassFinding
from inspection.engine.judging.judgement import RULES, Judgement, judge
from inspection.engine.judging.results import Result, ResultKind, result_from
from inspection.engine.judging.terms import ClassTerms, Terms
from inspection.engine.judging.units import Unit, units_of

__all__ = [
    "RULES",
    "Characteristic",
    "ClassFinding",
    "ClassTerms",
    "Judgement",
    "Result",
    "ResultKind",
    "Terms",
    "Unit",
    "judge",
    "result_from",
    "units_of",
]
