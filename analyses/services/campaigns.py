"""Running an analysis on what the journals of campaigns hold."""

from typing import Any

from django.utils.translation import gettext as _

from acceptance.models.campaigns import Campaign
from analyses.forms.campaigns import campaigns_form
from analyses.models.analyses import Analysis
from analyses.queries.histories import history_of, timed_campaigns
from analyses.services.analyses import method_named, run_analysis
from core.engine.errors import InputError
from core.forms import validate_json
from core.models.accounts import User
from core.roles import Action, require


def analyse_campaigns(
    actor: User, method: str, campaigns: Any, inputs: Any = None, name: str = ""
) -> Analysis:
    """`campaigns` are ids, or `{campaign, ...}` with the conditions that the method asks for.

    The data are saved with the inputs, so later entries do not change the analysis.
    """
    require(actor, Action.RUN_ANALYSIS)
    definition, inputs = method_named(method), {} if inputs is None else inputs
    if (source := definition.from_campaigns) is None:
        raise InputError("campaigns", _("This method takes no data from campaigns."))
    if not isinstance(inputs, dict):
        raise InputError("inputs", _("Send an object of named inputs."))
    if twice := [key for key in source.supplies if inputs.get(key) is not None]:
        raise InputError(f"inputs.{twice[0]}", _("The campaigns supply this. Leave it out."))
    if isinstance(campaigns, list):
        campaigns = [one if isinstance(one, dict) else {"campaign": one} for one in campaigns]
    rows = validate_json(campaigns_form(source), {"campaigns": campaigns})["campaigns"]
    chosen = _found([row.pop("campaign") for row in rows])
    histories = [history_of(campaign) for campaign in chosen]
    if not any(history.hours for history in histories):
        raise InputError("campaigns", _("No operating hours are logged yet."))
    gathered = source.gather(list(zip(histories, rows, strict=True)))
    notes = list(gathered.notes)
    if len({campaign.instrument_type_id for campaign in chosen}) > 1:
        notes.append(_("The campaigns are of different instrument types."))
    name = name or f"{definition.label}: {', '.join(campaign.name for campaign in chosen)}"[:120]
    return run_analysis(
        actor, method, {**inputs, **gathered.inputs}, name, campaigns=chosen, notes=notes
    )


def _found(ids: list[int]) -> list[Campaign]:
    if len(set(ids)) < len(ids):
        raise InputError("campaigns", _("A campaign is listed twice."))
    found = timed_campaigns().select_related("plan__requirement").in_bulk(ids)
    if missing := [pk for pk in ids if pk not in found]:
        message = _("There is no campaign %(id)s that logs the operating hours of whole units.")
        raise InputError("campaigns", message % {"id": missing[0]})
    return [found[pk] for pk in ids]
