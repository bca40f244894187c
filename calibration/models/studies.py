"""Interval studies, the intervals approved from them, and what watches over those."""

from datetime import date
from functools import cached_property

from django.db import models
from django.db.models import Exists, Max, OuterRef, Q
from django.utils import timezone
from django.utils.translation import gettext, ngettext
from django.utils.translation import gettext_lazy as _

from calibration.engine.months import DEFAULT_SERIES
from calibration.engine.registry import METHODS, VERSION
from calibration.engine.result import IntervalResult
from calibration.models.register import Calibration, Instrument
from core.links import url_of
from core.models.accounts import User
from core.models.jobs import Computed
from core.models.records import AppendOnly
from plans.models.catalogue import InstrumentType


def method_choices() -> list[tuple[str, str]]:
    return [(method.name, gettext(method.title)) for method in METHODS.values()]


class StudyQuerySet(models.QuerySet["Study"]):
    def waiting(self) -> "StudyQuerySet":
        """For each type, the newest recommendation made since its interval was last approved."""
        same_type = {"instrument_type": OuterRef("instrument_type")}
        recommending = {"recommended_months__isnull": False}
        return self.filter(
            ~Exists(Study.objects.filter(**same_type, **recommending, id__gt=OuterRef("id"))),
            ~Exists(Approval.objects.filter(**same_type, approved_at__gte=OuterRef("created_at"))),
            **recommending,
        )

    def latest_of_each_method(self) -> "StudyQuerySet":
        newest = self.order_by().values("instrument_type", "method").annotate(newest=Max("id"))
        return self.filter(id__in=newest.values("newest"))


class Study(Computed):
    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="interval_studies",
        verbose_name=_("instrument type"),
        help_text=_("The type whose calibrations are studied."),
    )
    method = models.CharField(
        _("method"), max_length=40, choices=method_choices, help_text=_("How to find the interval.")
    )
    inputs = models.JSONField(_("inputs"), default=dict)
    result = models.JSONField(_("result"), null=True, editable=False)
    recommended_months = models.PositiveSmallIntegerField(
        _("recommended, months"), null=True, editable=False
    )
    last_record_id = models.BigIntegerField(
        default=0, editable=False, help_text=_("The type's newest record when it was computed.")
    )
    last_correction_id = models.BigIntegerField(default=0, editable=False)
    created_by = models.ForeignKey(User, models.PROTECT, related_name="+", editable=False)
    created_at = models.DateTimeField(
        _("started"), default=timezone.now, editable=False, help_text=_("When it was asked for.")
    )

    objects = StudyQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        verbose_name = _("interval study")
        verbose_name_plural = _("interval studies")

    def __str__(self) -> str:
        return gettext("Study %(number)s: %(method)s") % {
            "number": self.pk,
            "method": self.get_method_display(),
        }

    def get_absolute_url(self) -> str:
        return url_of("study-detail", self.pk)

    def changes_since(self) -> int:
        """How many of the type's records were entered or voided after it was computed."""
        return Calibration.objects.filter(
            Q(id__gt=self.last_record_id) | Q(correction__id__gt=self.last_correction_id),
            instrument__instrument_type=self.instrument_type_id,
        ).count()

    @property
    def is_trial(self) -> bool:
        return bool(self.result and self.result.get("is_trial"))

    @property
    def follows_earlier_rules(self) -> bool:
        return bool(self.result and self.result["engine_version"] != VERSION)

    @cached_property
    def answer(self) -> IntervalResult | None:
        return IntervalResult.from_json(self.result) if self.result else None


class ApprovalQuerySet(models.QuerySet["Approval"]):
    def in_force(self) -> "ApprovalQuerySet":
        later = Approval.objects.filter(
            instrument_type=OuterRef("instrument_type"), id__gt=OuterRef("id")
        )
        return self.filter(~Exists(later))

    def unassessed(self) -> "ApprovalQuerySet":
        """In force, made under earlier rules, and not yet compared with today's."""
        assessed = Reassessment.objects.filter(approval=OuterRef("pk"), engine_version=VERSION)
        earlier = self.in_force().exclude(study__result__engine_version=VERSION)
        return earlier.filter(~Exists(assessed))

    def outdated(self) -> "ApprovalQuerySet":
        """In force, and longer than today's rules would give from the same records."""
        return self.in_force().filter(
            reassessment__engine_version=VERSION,
            reassessment__is_too_long=True,
            instrument_type__retired=False,
        )

    def latest_for(self, instrument_type_id: int) -> "Approval | None":
        return self.filter(instrument_type=instrument_type_id).order_by("-id").first()


class Approval(AppendOnly):
    """A type's interval, from its approval until the next one."""

    instrument_type = models.ForeignKey(
        InstrumentType,
        models.PROTECT,
        related_name="interval_approvals",
        help_text=_("The type that it applies to."),
    )
    study = models.ForeignKey(
        Study, models.PROTECT, related_name="approvals", help_text=_("The study that it rests on.")
    )
    months = models.PositiveSmallIntegerField(_("interval, months"), help_text=_("The interval."))
    reason = models.TextField(
        _("reason"), blank=True, help_text=_("Why it differs from the recommendation, if it does.")
    )
    target = models.FloatField(
        help_text=_("The share in tolerance that later results are checked against.")
    )
    previous_months = models.PositiveSmallIntegerField(
        null=True, help_text=_("The approved interval that it replaced, if any.")
    )
    due_dates_moved = models.PositiveIntegerField(help_text=_("How many due dates it moved."))
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_at = models.DateTimeField(default=timezone.now, help_text=_("When it took effect."))

    objects = ApprovalQuerySet.as_manager()

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"{self.number} ({self.instrument_type.code})"

    def get_absolute_url(self) -> str:
        return url_of("type-calibration", self.instrument_type_id)

    @property
    def number(self) -> str:
        return f"CI-{self.pk}"

    @property
    def approved_on(self) -> date:
        return timezone.localdate(self.approved_at)

    @property
    def is_override(self) -> bool:
        return self.months != self.study.recommended_months

    @property
    def is_trial(self) -> bool:
        """It is longer than its study's records speak for."""
        return bool(self.study.answer and self.study.answer.is_trial(self.months))

    @property
    def objection(self) -> "Reassessment | None":
        """What today's rules give, if they would not give this interval."""
        found: Reassessment | None = getattr(self, "reassessment", None)
        return found if found and found.is_too_long and found.engine_version == VERSION else None

    @property
    def open_flag(self) -> "Flag | None":
        return next((flag for flag in self.flags.all() if flag.cleared_at is None), None)


class OwnInterval(AppendOnly):
    """One instrument's departure from its type's interval, until the next such row."""

    instrument = models.ForeignKey(Instrument, models.PROTECT, related_name="own_intervals")
    months = models.PositiveSmallIntegerField(
        _("interval, months"), null=True, help_text=_("Null returns it to the type's interval.")
    )
    reason = models.TextField(_("reason"), help_text=_("Why it differs from the others."))
    approved_by = models.ForeignKey(User, models.PROTECT, related_name="+")
    approved_at = models.DateTimeField(default=timezone.now, help_text=_("When it took effect."))

    class Meta(AppendOnly.Meta):
        ordering = ["-id"]

    def __str__(self) -> str:
        return gettext("Own interval of %s") % self.instrument

    @property
    def approved_on(self) -> date:
        return timezone.localdate(self.approved_at)


class Justification(AppendOnly):
    """An approval's signed PDF, kept in `core.files`."""

    approval = models.OneToOneField(Approval, models.PROTECT, related_name="justification")
    digest = models.CharField(max_length=64)

    def __str__(self) -> str:
        return str(self.approval)


class Reassessment(models.Model):
    """What later rules make of the records and inputs behind an approval. It changes nothing."""

    approval = models.OneToOneField(Approval, models.PROTECT, related_name="reassessment")
    engine_version = models.CharField(max_length=20, help_text=_("The rules that were applied."))
    months = models.PositiveSmallIntegerField(
        null=True, help_text=_("What they recommend; null if they recommend no interval.")
    )
    is_trial = models.BooleanField(help_text=_("That recommendation is a trial step."))
    is_too_long = models.BooleanField(help_text=_("They would not give the approved interval."))

    def __str__(self) -> str:
        if self.months is None:
            return gettext("no interval")
        months = ngettext("%d month", "%d months", self.months) % self.months
        return gettext("%s, as a trial") % months if self.is_trial else months


class FlagQuerySet(models.QuerySet["Flag"]):
    def open(self) -> "FlagQuerySet":
        return self.filter(cleared_at__isnull=True)


class Flag(models.Model):
    """The results since an approval contradict it. A new approval clears the flag."""

    approval = models.ForeignKey(Approval, models.PROTECT, related_name="flags")
    calibrations = models.PositiveIntegerField(
        help_text=_("Made on time, and new since the study.")
    )
    failures = models.PositiveIntegerField(help_text=_("Of those, found out of tolerance."))
    raised_at = models.DateTimeField(default=timezone.now, help_text=_("When it was noticed."))
    cleared_at = models.DateTimeField(null=True)

    objects = FlagQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(
                fields=["approval"],
                condition=Q(cleared_at__isnull=True),
                name="one_open_flag_per_approval",
            )
        ]

    def __str__(self) -> str:
        return gettext(
            "%(type)s: %(failures)s of %(count)s calibrations entered since its interval study "
            "were out of tolerance."
        ) % {
            "type": self.approval.instrument_type.code,
            "failures": self.failures,
            "count": self.calibrations,
        }

    def get_absolute_url(self) -> str:
        return self.approval.get_absolute_url()


class MonthSeries(AppendOnly):
    """The intervals that recommendations are rounded down to. The newest row holds."""

    months = models.JSONField()

    def __str__(self) -> str:
        return ", ".join(map(str, self.months))

    @classmethod
    def current(cls) -> list[int]:
        return cls.objects.order_by("-id").values_list("months", flat=True).first() or [
            *DEFAULT_SERIES
        ]
