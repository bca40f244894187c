"""A plan from a contract's table: typed, pasted or uploaded."""

from typing import Any

from django.db import transaction
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from core.engine.errors import InputError
from core.models.accounts import User
from core.tables import kinds
from core.tables.columns import Column
from core.tables.reader import Table
from plans.engine.indicators import Kind
from plans.engine.numerics import significant
from plans.models.plans import Plan, Requirement
from plans.services.plans import design_plan

_ACCEPT = ("accept", "acceptance", "accept line", "приёмка", "приемка", "принять")
_REJECT = ("reject", "rejection", "reject line", "браковка", "забраковать")
_COUNT = ("number of failures", "repairs", "r", "отказы", "число отказов", "восстановления")

_HELP: dict[str, Any] = {
    "accept_at": gettext_lazy("Accept at so many test hours or trials. Empty in the last row."),
    "reject_until": gettext_lazy(
        "Reject if this failure comes within so many; empty for never. The last row gives the end "
        "of the test, so that it always rejects."
    ),
    "accept_above": gettext_lazy("Accept at this availability or more; empty for never."),
    "reject_below": gettext_lazy("Reject below this. In the last row it equals accept_above."),
    "accept_below": gettext_lazy("Accept at this mean repair time or less; empty for never."),
    "reject_above": gettext_lazy("Reject above this. In the last row it equals accept_below."),
}


def boundary_columns(requirement: Requirement) -> list[Column]:
    indicator = requirement.stated.stated_in
    if indicator.kind is not Kind.REPAIRS:
        limits, count = ("accept_at", "reject_until"), _("The count of failures: 0, 1, 2, ...")
    else:
        rising = indicator.higher_is_better
        limits = ("accept_above", "reject_below") if rising else ("accept_below", "reject_above")
        count = _("The count of completed repairs: 1, 2, 3, ...")
    return [
        Column("failures", kinds.INTEGER, required=True, synonyms=_COUNT, help=count),
        *(
            Column(name, kinds.NUMBER, True, synonyms, allow_blank=True, help=_HELP[name])
            for name, synonyms in zip(limits, (_ACCEPT, _REJECT), strict=True)
        ),
    ]


def import_boundary(
    actor: User,
    requirement: Requirement,
    table: Table,
    *,
    multiples: bool = False,
    place: str = "",
    **more: Any,
) -> Plan:
    """With `multiples`, the table's limits count rejectable MTBFs instead of hours.

    `more` takes further arguments of `design_plan`.
    """
    scale = _rejectable_hours(requirement) if multiples else 1
    limits = [column.name for column in boundary_columns(requirement)[1:]]
    boundary = [
        {"failures": row["failures"]} | {name: _scaled(row[name], scale) for name in limits}
        for row in table.rows
    ]
    return design_plan(actor, requirement, "custom", boundary=boundary, place=place, **more)


@transaction.atomic
def check_boundary(actor: User, requirement: Requirement, table: Table, *, multiples: bool) -> None:
    """Raise what `import_boundary` would, and keep nothing."""
    import_boundary(actor, requirement, table, multiples=multiples)
    transaction.set_rollback(True)


def _scaled(limit: float | None, scale: float) -> float | None:
    """Tables print a zero where a failure can never reject."""
    return significant(limit * scale, 12) if limit else None


def _rejectable_hours(requirement: Requirement) -> float:
    stated = requirement.stated
    if stated.stated_in.kind is not Kind.HOURS or stated.rejectable is None:
        raise InputError("multiples", _("This requirement has no rejectable MTBF."))
    return stated.to_tested(stated.rejectable) / stated.acceleration_factor
