"""Requirements, and the plans that test them."""

from dataclasses import fields, replace
from typing import Self

from django.db import models
from django.utils import timezone
from django.utils.functional import cached_property
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from core.links import url_of
from core.models.accounts import User
from core.models.jobs import Computed, Status
from plans.designs import MAIN_METHODS, Designer
from plans.engine import requirement as engine
from plans.engine.indicators import INDICATORS, Kind
from plans.engine.methods.registry import METHODS
from plans.engine.options import Options
from plans.engine.results import Design
from plans.engine.rule import Rule
from plans.models.catalogue import InstrumentType
from plans.models.systems import System

STATED_FIELDS = tuple(field.name for field in fields(engine.Requirement))
PLAN_STATES = {
    "draft": _("Draft"),
    "waiting": _("Waiting for approval"),
    "approved": _("Approved"),
    "queued": _("Queued"),
    "running": _("Computing"),
    "failed": _("Failed"),
    "retired": _("Retired"),
}
_ABBREVIATED = {"mtbf": _("MTBF"), "mttr": _("MTTR")}


def indicator_choices() -> list[tuple[str, str]]:
    return [(name, gettext(indicator.label)) for name, indicator in INDICATORS.items()]


def method_choices() -> list[tuple[str, str]]:
    return [(name, gettext(method.label)) for name, method in METHODS.items()]


class Requirement(models.Model):
    """What a type must show. It is never edited: retire it and state another."""

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="requirements",
        verbose_name=_("instrument type"),
        help_text=_("The type that must meet it."),
    )
    indicator = models.CharField(
        _("indicator"),
        max_length=30,
        choices=indicator_choices,
        help_text=_("What the levels are stated in."),
    )
    acceptable = models.FloatField(
        _("acceptable level"),
        null=True,
        blank=True,
        help_text=_("A product this good should pass."),
    )
    rejectable = models.FloatField(
        _("rejectable level"),
        null=True,
        blank=True,
        help_text=_("A product this poor should not pass."),
    )
    required = models.FloatField(
        _("required value"),
        null=True,
        blank=True,
        help_text=_("One value, in place of the acceptable and the rejectable level."),
    )
    discrimination_ratio = models.FloatField(
        _("discrimination ratio"),
        null=True,
        blank=True,
        help_text=_(
            "How far apart the two levels are placed around a required value; 2 if left empty. "
            "A smaller ratio means a longer test."
        ),
    )
    producer_risk = models.FloatField(
        _("producer's risk"),
        help_text=_("The chance of rejecting at the acceptable level: 0.1 for 10 per cent."),
    )
    consumer_risk = models.FloatField(
        _("consumer's risk"),
        help_text=_("The chance of accepting at the rejectable level: 0.1 for 10 per cent."),
    )
    mission_hours = models.FloatField(
        _("length of the task"),
        null=True,
        blank=True,
        help_text=_("The hours that the instrument must run without a failure: the t of P(t)."),
    )
    lot_size = models.PositiveIntegerField(
        _("lot size"),
        null=True,
        blank=True,
        help_text=_("When items are drawn from one finite lot, and the verdict is on that lot."),
    )
    weibull_shape = models.FloatField(
        _("Weibull shape"),
        null=True,
        blank=True,
        help_text=_("Only if known from earlier data. Above 1 is wear; empty is a constant rate."),
    )
    acceleration_factor = models.FloatField(
        _("acceleration factor"),
        null=True,
        blank=True,
        help_text=_("The hours of ordinary use that one hour on test stands for."),
    )
    erlang_order = models.PositiveSmallIntegerField(
        _("Erlang order of repair times"),
        null=True,
        blank=True,
        help_text=_("2 when very short repairs are rare; empty for exponential repair times."),
    )
    system = models.ForeignKey(
        System,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="requirements",
        verbose_name=_("system"),
        help_text=_("A model of the instrument, to accept it through its parts."),
    )
    grounds = models.TextField(
        _("grounds"),
        max_length=2000,
        blank=True,
        help_text=_("The contract, specification or standard that sets it, with the clause."),
    )
    citation = models.JSONField(
        default=dict,
        editable=False,
        help_text="What it cites of the analysis that it was started from, if it was.",
    )
    retired = models.BooleanField(
        _("retired"),
        default=False,
        help_text=_("A retired requirement keeps its plans and takes no new ones."),
    )
    created_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("stated by")
    )
    created_at = models.DateTimeField(_("stated"), default=timezone.now)

    class Meta:
        ordering = ["-id"]
        verbose_name = _("requirement")

    def __str__(self) -> str:
        return f"{self.instrument_type.code}: {self.summary}"

    def get_absolute_url(self) -> str:
        return url_of("requirement-detail", self.pk)

    @cached_property
    def stated(self) -> engine.Requirement:
        """The engine's value. Building it validates the row."""
        return engine.Requirement.of(**{name: getattr(self, name) for name in STATED_FIELDS})

    @property
    def designer(self) -> Designer:
        return Designer(self.stated, self.system.definition if self.system else None)

    @property
    def levels(self) -> str:
        """The two levels, as in "2,000 h / 1,000 h", or the one required value."""
        given = (self.acceptable, self.rejectable, self.required)
        show = INDICATORS[self.indicator].exactly
        return " / ".join(show(level) for level in given if level is not None)

    @property
    def summary(self) -> str:
        if self.indicator == "reliability":
            return f"P({INDICATORS['mtbf'].show(self.mission_hours)}) {self.levels}"
        return f"{_ABBREVIATED.get(self.indicator) or self.get_indicator_display()} {self.levels}"


class PlanQuerySet(models.QuerySet["Plan"]):
    def for_lists(self) -> Self:
        """With all that a plan's name and state need, and without its bulky tables."""
        related = self.select_related("job", "requirement__instrument_type")
        return related.defer("options", "system_definition", "rule_json", "figures")

    def kept(self) -> Self:
        """Without the drafts that were discarded."""
        return self.exclude(is_draft=True, retired=True)

    def waiting(self) -> Self:
        """Those that a manager could approve now."""
        return self.in_state("waiting")

    def in_force(self) -> Self:
        """Those that a new campaign may follow."""
        return self.in_state("approved")

    def in_state(self, state: str) -> Self:
        if state == "retired":
            return self.filter(retired=True)
        plans = self.filter(retired=False, approved_at__isnull=state != "approved")
        if state in ("draft", "waiting"):
            return plans.filter(job__status=Status.READY, is_draft=state == "draft")
        return plans if state == "approved" else plans.filter(job__status=state)


class Plan(Computed):
    """A method applied to a requirement. Approval seals the row; campaigns are judged by `rule`."""

    requirement = models.ForeignKey(
        Requirement,
        models.PROTECT,
        related_name="plans",
        verbose_name=_("requirement"),
        help_text=_("The requirement that the plan tests."),
    )
    method = models.CharField(
        _("method"),
        max_length=30,
        choices=method_choices,
        help_text=_("How the test's length is set and the verdict reached."),
    )
    options = models.JSONField(default=dict, help_text="The engine's options, as they were given.")
    lot_size = models.PositiveIntegerField(
        _("lot size"),
        null=True,
        blank=True,
        help_text=_("The size of the lot that is judged, in place of the requirement's."),
    )
    system_definition = models.JSONField(
        null=True, blank=True, help_text="The system's model, as it stood when the plan was made."
    )
    place = models.CharField(
        _("place and conditions"),
        max_length=500,
        blank=True,
        help_text=_("Where the test runs and under what load. Printed in the test programme."),
    )
    failure_definition = models.TextField(
        _("what counts as a failure"),
        max_length=2000,
        blank=True,
        help_text=_("Such as an error beyond 0.5% of span. Printed in the test programme."),
    )
    check_schedule = models.TextField(
        _("checks"),
        max_length=2000,
        blank=True,
        help_text=_("What is checked on each unit, and how often. Printed in the test programme."),
    )
    is_draft = models.BooleanField(
        _("draft"),
        default=False,
        help_text=_("A draft waits for no manager until it is submitted."),
    )

    rule_json = models.JSONField(null=True, blank=True, help_text="Rule.to_json()")
    figures = models.JSONField(null=True, blank=True, help_text="The rest of Design.to_json()")
    engine_version = models.CharField(_("engine version"), max_length=20, blank=True)
    # Copies from the design, for lists and sums.
    true_producer_risk = models.FloatField(_("true producer's risk"), null=True, blank=True)
    true_consumer_risk = models.FloatField(_("true consumer's risk"), null=True, blank=True)
    max_volume = models.FloatField(_("longest test"), null=True, blank=True)
    one_stage_volume = models.FloatField(_("length of one stage"), null=True, blank=True)
    kind = models.CharField(_("counted in"), max_length=10, blank=True)

    created_by = models.ForeignKey(
        User, models.PROTECT, related_name="+", verbose_name=_("designed by")
    )
    created_at = models.DateTimeField(_("designed"), default=timezone.now)
    approved_by = models.ForeignKey(
        User, models.PROTECT, null=True, blank=True, related_name="+", verbose_name=_("approved by")
    )
    approved_at = models.DateTimeField(_("approved"), null=True, blank=True)
    retired = models.BooleanField(
        _("retired"),
        default=False,
        help_text=_("A retired plan starts no new campaigns; those under way keep to it."),
    )

    objects = PlanQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("plan")
        constraints = [
            models.CheckConstraint(
                name="plan_approved_whole",
                condition=models.Q(approved_at=None, approved_by=None)
                | models.Q(
                    approved_at__isnull=False, approved_by__isnull=False, rule_json__isnull=False
                ),
            )
        ]

    def __str__(self) -> str:
        return f"{self.number} {self.requirement}, {self.get_method_display()}"

    def get_absolute_url(self) -> str:
        return url_of("plan-detail", self.pk)

    @property
    def number(self) -> str:
        return f"TP-{self.pk or 0:04d}"

    @property
    def instrument_type(self) -> InstrumentType:
        return self.requirement.instrument_type

    @property
    def is_approved(self) -> bool:
        return self.approved_at is not None

    @property
    def state(self) -> str:
        """A key of `PLAN_STATES`."""
        if self.retired:
            return "retired"
        if self.is_approved:
            return "approved"
        if not self.is_ready:
            return self.status
        return "draft" if self.is_draft else "waiting"

    @property
    def designer(self) -> Designer:
        stated = self.requirement.stated
        if self.lot_size is not None:
            stated = replace(stated, lot_size=self.lot_size)
        return Designer(stated, self.system_definition)

    @property
    def state_label(self) -> str:
        is_discarded = self.is_draft and self.retired
        return gettext("Discarded") if is_discarded else str(PLAN_STATES[self.state])

    @property
    def volume_unit(self) -> str:
        return Kind(self.kind).unit if self.kind else ""

    @property
    def chosen(self) -> Options:
        return Options(**self.options)

    @cached_property
    def rule(self) -> Rule:
        """Of a ready plan."""
        return Rule.from_json(self.rule_json or {})

    @cached_property
    def design(self) -> Design:
        """Of a ready plan."""
        return Design.from_json({**(self.figures or {}), "rule": self.rule_json})

    @property
    def outcome(self) -> Design | None:
        """The design, once there is one."""
        return self.design if self.rule_json else None


class Comparison(Computed):
    """The main methods side by side, for a plan's requirement. It is advice, and not frozen."""

    plan = models.OneToOneField(Plan, models.PROTECT, related_name="comparison")
    outcomes = models.JSONField(
        default=dict, help_text='By method: {"design": Design.to_json()} or {"refusal": why}.'
    )

    def __str__(self) -> str:
        return self.plan.number

    @property
    def designs(self) -> dict[str, Design]:
        found = {name: self.outcomes.get(name, {}).get("design") for name in MAIN_METHODS}
        return {name: Design.from_json(design) for name, design in found.items() if design}

    @property
    def refusals(self) -> dict[str, str]:
        return {name: end["refusal"] for name, end in self.outcomes.items() if "refusal" in end}
