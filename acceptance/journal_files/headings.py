"""The headings that people give to a journal's columns."""

import re
from typing import Any

from acceptance.journal_files.cells import RESULT, STATUS, YES_IS_FAILURE, YES_IS_NO_FAILURE

ENDS_IN_FAILURE = re.compile(
    r"(?:between|since last) fail|(?:to|at|till|until) fail|\b[tm]?t[bt]f\b"
    r"|failure (?:time|age|hour)|inter ?fail"
    r"|на отказ|до отказа|между отказами"
)
"""A heading for hours which says that each stretch ended in a failure."""

_FAILURE_COUNTS = (
    r"(?:(?:total|cumulative|cum) )?(?:(?:number|no|num|count|qty|quantity|n)(?: of)? )?"
    r"(?:failures|fails|failed|faults|breakdowns|defects|defectives?|rejects|rej|ng|nok)"
    r"(?: (?:count|qty|units|items|trials|observed|found))?"
)
_AMOUNT = r"(?:time|hours|hrs|duration)"
_DAYS = (
    "date, end date, stop date, finish date, test date, log date, shift date, дата, дата окончания"
)
_PERIODS = (
    "week commencing, week beginning, week starting, week start, week of, w/c, month beginning, "
    "month starting, month start, week ending, week end, w/e, month ending, month end"
)
_ITEMS = (
    "id, system, system id, sample, sample id, specimen, machine, engine, aircraft, equipment, lru"
)

# Lists of words are separated by commas. See `Column` for what each list does.
_HEADINGS: dict[str, dict[str, Any]] = {
    "unit": {
        "synonyms": "serial, serial number, serial no, s/n, unit id, unit no, unit number, "
        "unit serial, instrument, device, item, asset, изделие, номер изделия, № изделия, "
        "образец, прибор, заводской номер, заводской №, зав. №, серийный номер, серийный №, "
        "экземпляр, единица, объект, устройство, блок",
        "vague": f"{_ITEMS}, dut, uut, device id, asset id, item id, tag, name, rig",
    },
    "member": {"vague": _ITEMS},
    "hours": {
        "synonyms": "hrs, h, hour, operating hours, operating time, run hours, running hours, "
        "hours run, run time, running time, test hours, uptime, duration, time between failures, "
        "time to failure, tbf, ttf, failure time, hour meter, kilohours, "
        "наработка, часы, часов, часы работы, "
        "время работы, время наработки, продолжительность, длительность, наработка на отказ, "
        "наработка до отказа",
        "patterns": [
            rf"(?:operat\w+|op|run\w*|test\w*|service|work\w*|elapsed|exposure|power on) {_AMOUNT}",
            rf"{_AMOUNT} (?:operated|worked|tested|logged|on test|under test|service|operation)",
            r"(?:times?|hours|minutes|days) (?:between|to|at|since|since last) failures?( or .+)?",
            r"(?:inter ?)?failure times?|(?:state end|event|survival) time|time to f or s",
        ],
        "vague": "time, times, t, minutes, mins, min, seconds, days, life, lifetime, age, elapsed, "
        "eti, meter, meter reading, hour meter reading, время, показания счетчика",
        "never": "repair, idle, down, break, standby, planned, target, entered",
        "hints": "hours, hrs, time, duration, minutes, days, runtime, overtime, наработка",
    },
    "failed": {
        "synonyms": "failures, fail, отказал, отказы, отказов, число отказов, количество отказов",
        "patterns": [_FAILURE_COUNTS, r"failure count|(?:unit|test|final|end) (?:status|result)"],
        "vague": "type, code, condition, flag, indicator, delta",
        "hints": "status, state, result, outcome, fail, failed, failure, failures, fault, faults, "
        "censored, censoring, suspended, suspensions, отказ, отказы",
        "never": "failure no, failure number, failure id, failure code, time, hours, rate",
    },
    "failures": {
        "synonyms": "failure count, fail, failed trials, отказы, отказов, число отказов, "
        "количество отказов",
        "patterns": [_FAILURE_COUNTS],
        "hints": "status, result, outcome, failed, failures, rejected, отказы",
        "never": "rate, positions",
    },
    "survivors": {
        "synonyms": "suspensions, survivors",
        "patterns": [r"(?:number|no|n|qty)(?: of)? (?:suspen\w+|censored|surviv\w+)"],
    },
    "passes": {
        "synonyms": "successes, successful trials, успехов, годных",
        "patterns": [r"(?:number|no|n|qty)(?: of)? (?:passe[sd]|successes|good|ok)|pass count"],
        "vague": "passed, pass, ok, good, accepted",
    },
    "trials": {
        "synonyms": "trial count, tests, cycles, demands, attempts, tested, operations, "
        "actuations, starts, sample size, cycle counter, испытания, испытаний, число испытаний, "
        "количество испытаний, опыты, опытов, циклы, циклов",
        "patterns": [
            r"(?:number|no|n|qty|total|units)(?: of)? "
            r"(?:trials|tests|tested|cycles|demands|attempts)"
            r"|k(?:ilo)? ?cycles|cycle count|cycles (?:run|to failure)"
        ],
        "hints": "trials, cycles, tests, tested, demands, attempts",
    },
    "quantity": {
        "synonyms": "qty, count, frequency count, number in state, unit count, units count, "
        "количество, кол-во, число изделий",
        "patterns": [
            r"(?:number|no|num|count|qty|quantity|n)(?: of| in)? "
            r"(?:units|items|samples|specimens|devices|pieces|parts|observations|group)"
        ],
        "vague": "n, freq, pcs, pieces, шт",
        "hints": "quantity, qty, count, counts, number, num, n, frequency, weight, weights, units, "
        "items, samples, specimens, devices, duts, uuts, pieces, pcs, many, amount, "
        "inspected, tested, risk, population, size, multiplicity, "
        "количество",
        "never": "serial, order, lot number, batch number, shift, report, line, row, run number, "
        "test number, failure number, trial number, part number, hz, khz, kg, g, lb",
    },
    "at": {
        "synonyms": "datetime, date and time, timestamp, when, end, ended, ended at, end time, "
        "finished, finish, finish time, stop, stopped, stop time, time off, to, until, "
        "дата и время, окончание, время окончания, конец",
        "vague": f"{_DAYS}, {_PERIODS}, failure date, time, время",
    },
    "day": {"vague": f"{_DAYS}, day"},
    "time": {"synonyms": "время"},
    "started_at": {
        "synonyms": "start, started, start time, begin, time on, from, начало, время начала",
        "vague": "start date, дата начала",
    },
    "start_day": {"vague": "start date, дата начала"},
    "meter_start": {
        "synonyms": "start, from",
        "patterns": [
            r"(?:start|opening|initial) (?:hours|meter|reading)|(?:meter|hours) (?:start|in)"
        ],
    },
    "meter_end": {
        "synonyms": "end, stop, to",
        "patterns": [
            r"(?:end|stop|closing|final) (?:hours|meter|reading)|(?:meter|hours) (?:end|out)"
        ],
    },
    "repair_hours": {
        "synonyms": "repair, repair hrs, repair duration, time to repair, ttr, ремонт, "
        "время ремонта, часы ремонта, время восстановления, восстановление",
        "patterns": [r"(?:time|duration|hours) (?:for )?repairs?"],
        "vague": "downtime",
        "hints": "repair, ремонта",
        "never": "cost, date, order, no, number",
    },
    "paused_hours": {
        "patterns": [r"(?:breaks?|pause|idle|down|standby|stoppage) (?:hours|hrs|duration)"],
        "vague": "break, breaks, break time, pause, lunch, idle, idle time, standby, stoppage",
    },
    "activity": {"vague": "activity, mode, operation, task, category, режим"},
    "struck_out": {
        "synonyms": "excluded, exclude, void, voided, invalid, ignore, cancelled, deleted"
    },
    "replaced": {"synonyms": "replaced or repaired, unit replaced, замена"},
    "positions": {"synonyms": "failure positions, номера отказов"},
    "part": {"synonyms": "component, block, часть, элемент, узел"},
    "description": {
        "synonyms": "note, notes, comment, comments, remark, remarks, details, symptom, "
        "failure mode, failure description, описание, описание отказа, примечание, примечания, "
        "комментарий"
    },
    "kind": {"vague": "kind, entry, entry type, event, type"},
}

OUTCOME_HEADINGS = {
    heading: kind
    for kind, headings in (
        (YES_IS_FAILURE, "failure, fault, is failure, ended in failure, отказ, был отказ, сбой"),
        (RESULT, "result, outcome, pass/fail, p/f, verdict, результат, исход"),
        # Packages differ on whether 1 marks a censored life or a failure.
        (RESULT, "censor, cens, censoring, censoring indicator, censor code"),
        (
            STATUS,
            "status, state, event, f/s, f or s, state f or s, failed/suspended, статус, состояние",
        ),
        (YES_IS_NO_FAILURE, "passed, success, survived, censored, is censored, right censored"),
        (YES_IS_NO_FAILURE, "suspended, suspension, годен, исправен"),
    )
    for heading in headings.split(", ")
}
"""Headings under which a yes, a 1 or a letter means something else than under "Failed"."""


def headings_of(name: str) -> dict[str, Any]:
    """The arguments of `Column` that say how it is recognised."""
    return {
        argument: tuple(words.split(", ") if isinstance(words, str) else words)
        for argument, words in _HEADINGS.get(name, {}).items()
    }
