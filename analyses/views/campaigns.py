"""Analyses of campaigns: in one click, or of several with their conditions."""

from typing import Any

from django import forms
from django.http import Http404
from django.utils.functional import cached_property
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign
from analyses.forms.campaigns import MOST_CAMPAIGNS, campaigns_form
from analyses.forms.inputs import inputs_form
from analyses.kit.method import FromCampaigns
from analyses.models.analyses import Analysis
from analyses.queries.histories import timed_campaigns
from analyses.services.campaigns import analyse_campaigns
from analyses.views.running import MethodPage, asked_id
from core.roles import Action
from core.views.kit import ButtonPage

_LATEST_OFFERED = 300


class CampaignsForm(MethodPage):
    """`?type=ID` starts with all the campaigns of an instrument type."""

    template_name = "analyses/campaigns.html"

    @cached_property
    def source(self) -> FromCampaigns:
        if self.definition.from_campaigns is None:
            raise Http404
        return self.definition.from_campaigns

    @cached_property
    def chosen(self) -> list[int]:
        of_type = timed_campaigns().filter(instrument_type=asked_id(self.request, "type"))
        found = self.earlier.campaigns.all() if self.earlier else of_type.filter(volume__gt=0)
        return sorted(found.order_by("-id").values_list("pk", flat=True)[:MOST_CAMPAIGNS])

    def get_initial(self) -> dict[str, Any]:
        return super().get_initial() | {"campaigns": [{"campaign": pk} for pk in self.chosen]}

    def get_form_class(self) -> type[forms.Form]:
        names = timed_campaigns().order_by("-id").values_list("pk", "instrument_type__code", "name")
        offered = {*names[:_LATEST_OFFERED], *names.filter(pk__in=self.chosen)}
        choices = [(pk, f"{code}: {name}") for pk, code, name in sorted(offered, reverse=True)]
        campaigns = campaigns_form(self.source, [("", ""), *choices])
        return inputs_form(self.definition, self.source.supplies, campaigns)

    def perform(self, form: forms.Form) -> Analysis:
        sent, inputs = form.cleaned_data, self.inputs_of(form, self.source.supplies)
        return analyse_campaigns(
            self.actor, self.definition.name, sent["campaigns"], inputs, sent["name"]
        )


class CampaignFit(ButtonPage):
    requires = Action.RUN_ANALYSIS
    queryset = Campaign.objects.all()
    done_message = _("The journal is analysed as it stands now.")
    analysis: Analysis | None = None

    def perform(self) -> None:
        self.analysis = analyse_campaigns(self.actor, self.kwargs["method"], [self.object.pk])

    def next_url(self) -> str:
        return (self.analysis or self.object).get_absolute_url()
