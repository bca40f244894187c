"""Correcting a campaign's particulars or a serial number, and cancelling it."""

from typing import Any

from django.utils.translation import gettext_lazy as _

from acceptance.forms.campaigns import CancelForm, EditForm, SerialForm
from acceptance.models.campaigns import Campaign
from acceptance.services import amending
from acceptance.views.campaigns import CampaignFormPage, OffersLots
from core.roles import Action


class EditCampaign(OffersLots, CampaignFormPage):
    requires = Action.START_CAMPAIGN
    title = _("Edit the campaign")
    template_name = "acceptance/campaigns/edit.html"
    done_message = _("The particulars are saved.")

    def get_form(self, form_class: Any = None) -> EditForm:
        return EditForm(self.campaign, **self.get_form_kwargs())

    def perform(self, form: EditForm) -> Campaign:
        return amending.edit_campaign(self.actor, self.campaign, **form.changes())


class CorrectSerial(CampaignFormPage):
    requires = Action.START_CAMPAIGN
    title = _("Correct a serial number")
    form_class = SerialForm
    submit_label = _("Save the correction")
    done_message = _("The serial number is corrected.")

    @property
    def intro(self) -> Any:
        if self.campaign.decision_id:
            return _(
                "The protocol names this unit, so a new revision will supersede it. The verdict "
                "stays, and the managers are told."
            )
        return _(
            "For a slip in typing: the unit keeps its entries, and the protocol gives both "
            "spellings. To put another unit in its place, withdraw it and add the other."
        )

    def get_initial(self) -> dict[str, Any]:
        return dict.fromkeys(("unit", "serial"), self.request.GET.get("unit"))

    def perform(self, form: SerialForm) -> Campaign:
        return amending.correct_serial(self.actor, self.campaign, **form.cleaned_data)


class CancelCampaign(CampaignFormPage):
    requires = Action.CLOSE_CAMPAIGN
    title = submit_label = _("Cancel the campaign")
    intro = _(
        "A campaign in which nothing is logged can be cancelled. It gets no protocol, counts as no "
        "attempt, and does not hold up its lot."
    )
    form_class = CancelForm

    def perform(self, form: CancelForm) -> Campaign:
        return amending.cancel_campaign(self.actor, self.campaign, **form.cleaned_data)
