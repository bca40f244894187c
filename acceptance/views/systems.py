from itertools import islice
from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from acceptance.engine.estimates import system as estimates
from acceptance.engine.estimates.honest import confidence_of
from acceptance.models.campaigns import Campaign
from acceptance.queries.standing import standing_of
from acceptance.services.pooling import MOST_POOLED, pool_campaigns, poolable
from core.roles import Action
from core.views.kit import DetailPage, FormPage
from plans.engine.indicators import Kind
from plans.engine.systems import wording
from plans.engine.systems.scheme import Scheme
from plans.models.systems import System


class PartsPanel(DetailPage):
    """Each part's statistics, which a system's campaign page fetches after every entry."""

    template_name = "acceptance/systems/parts.html"
    queryset = Campaign.objects.all()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        for plan in standing_of(self.object).plans:
            if (rule := plan.terms.rule) and rule.kind is Kind.SYSTEM:
                totals = plan.judgement.totals
                return super().get_context_data(
                    listings=estimates.statistics(rule, totals, confidence_of(rule)),
                    warnings=list(estimates.contradictions(rule, totals)),
                    pooling=wording.pooling(Scheme.of(rule).measure.system),
                    method=list(wording.method(rule)),
                    **kwargs,
                )
        return super().get_context_data(**kwargs)


class PoolForm(forms.Form):
    last = forms.IntegerField(
        label=_("How many of the latest campaigns"),
        initial=1,
        help_text=_("They are taken as they came, whether accepted or not."),
    )


class SystemPool(FormPage):
    requires = Action.MODEL_SYSTEM
    template_name = "acceptance/systems/pool.html"
    queryset = System.objects.select_related("instrument_type")
    form_class = PoolForm
    title = _("Pool earlier tests")
    intro = _(
        "This saves a revision of the system that carries the statistics of its latest campaigns. "
        "A plan for that revision is shorter, and its verdict is on the group as a whole."
    )
    done_message = _("The revision is saved. State a requirement on it to plan the next test.")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        decisions = list(islice(poolable(self.object), MOST_POOLED))
        return super().get_context_data(decisions=decisions, **kwargs)

    def perform(self, form: PoolForm) -> System:
        return pool_campaigns(self.actor, self.object, form.cleaned_data["last"])
