"""Hours weighted by age, for a requirement with a Weibull shape."""

from collections.abc import Mapping
from itertools import pairwise

import numpy as np

from acceptance.engine.course import groups
from acceptance.engine.course.exposure import Exposure
from acceptance.engine.course.groups import Flags, Floats
from acceptance.engine.course.placing import Course
from acceptance.engine.events import Event, Layout
from acceptance.engine.ledger import Role


def renewals(course: Course, details: Mapping[int, Event], excluded_renew: bool) -> Flags:
    """The failures after which a unit went on as new. Unless its entry says otherwise, a counted
    failure is one, as the plan assumes."""
    roles, renews = course.rows["role"], np.zeros(len(course.rows), bool)
    for index in np.flatnonzero((roles == Role.FAILURE) | (roles == Role.EXCLUDED_FAILURE)):
        replaced = getattr(details[int(course.rows["number"][index])], "replaced", None)
        assumed = excluded_renew or roles[index] == Role.FAILURE
        renews[index] = assumed if replaced is None else replaced
    return renews


class Lives:
    """Each item's hours, cut into lives at its renewals. A life `ended_by` -1 still goes on."""

    def __init__(self, course: Course, moments: Floats, renews: Flags) -> None:
        apart = course.layout is Layout.SEPARATE_ITEMS
        opens = course.opens_clock if apart else course.opens_unit
        runs = course.is_run & (course.end > course.begin)
        self._item = groups.group_numbers(opens)[runs]
        self._begin, self._end = course.begin[runs], course.end[runs]
        self._hours, self._items = course.rows["amount"][runs], int(opens.sum())

        lives: list[tuple[int, int, float, float, int]] = []
        bounds = [*np.flatnonzero(opens).tolist(), len(opens)]
        for item, (first, after) in enumerate(pairwise(bounds)):
            edges, enders = [0.0], []
            if renews[first:after].any():
                own = first + np.flatnonzero(runs[first:after])
                clock = Exposure.of(course.begin[own], course.end[own], course.rows["amount"][own])
                index = first + np.flatnonzero(renews[first:after])
                index = index[np.argsort(moments[index], kind="stable")]
                edges, enders = [0.0, *clock.at(moments[index])], index.tolist()
            ends = zip(edges, [*edges[1:], np.inf], [*enders, -1], strict=True)
            lives += ((item, course.rows["unit"][first], *life) for life in ends)
        columns = np.array(lives, float).reshape(-1, 5).T
        self._of_item, self.unit, self.ended_by = columns[[0, 1, 4]].astype(int)
        self._born, self._died = columns[2:4]

    def ages(self, moment: float = np.inf) -> Floats:
        """How far each life had got by then."""
        shares = ((moment - self._begin) / (self._end - self._begin)).clip(0, 1)
        clocks = np.bincount(self._item, self._hours * shares, self._items)
        return clocks[self._of_item].clip(self._born, self._died) - self._born
