"""The list of corrective actions, and following one up."""

from functools import cached_property
from typing import Any

import django_filters
import django_tables2 as tables
from django.utils.html import format_html
from django.utils.text import Truncator
from django.utils.translation import gettext_lazy as _

from acceptance.forms.review import ActionForm
from acceptance.models.review import ActionState, FailureCard
from acceptance.queries.actions import actions_in_state, corrective_actions
from acceptance.services import cards
from core.links import url_of
from core.models.accounts import User
from core.roles import Action, may
from core.templatetags.proofhouse import badge
from core.views.kit import FormPage, ListPage

ACTION_SEARCH = ("corrective_action", "mode", "cause", "entry__unit", "entry__campaign__name")
_WIDE_ONLY = {"cell": {"class": "d-none d-md-table-cell"}}


class ActionFilter(django_filters.FilterSet):
    state = django_filters.ChoiceFilter(
        label=_("State"),
        choices=[*ActionState.choices, ("overdue", _("Overdue"))],
        empty_label=_("All"),
        method=lambda rows, _name, state: actions_in_state(rows, state),
    )
    owner = django_filters.ModelChoiceFilter(
        "action_owner", label=_("Owner"), queryset=User.objects.all(), empty_label=_("Anyone")
    )


class ActionTable(tables.Table):
    corrective_action = tables.Column(_("Action"), linkify=True)
    campaign = tables.Column(_("Campaign"), accessor="entry__campaign__name", attrs=_WIDE_ONLY)
    mode = tables.Column(_("Failure mode"), attrs=_WIDE_ONLY)
    action_owner = tables.Column(_("Owner"))
    action_due = tables.DateColumn(
        verbose_name=_("Due"), format="Y-m-d", attrs={"td": {"class": "text-nowrap"}}
    )
    action_state = tables.Column(_("State"))
    change = tables.Column(
        _("Change"), empty_values=(), orderable=False, attrs=_WIDE_ONLY, exclude_from_export=True
    )

    def before_render(self, request: Any) -> None:
        if not may(request.user, Action.FOLLOW_UP_ACTION):
            self.columns.hide("change")

    def render_corrective_action(self, value: str) -> str:
        return Truncator(value).chars(120)

    def value_corrective_action(self, value: str) -> str:
        return value

    def render_action_state(self, record: FailureCard) -> str:
        return badge(*record.action_standing)

    def value_action_state(self, record: FailureCard) -> str:
        return record.action_standing[1]

    def render_change(self, record: FailureCard) -> str:
        link = '<a class="btn btn-sm btn-outline-primary text-nowrap" href="{}">{}</a>'
        return format_html(link, url_of("action-follow-up", record.pk), _("Follow up"))


class ActionList(ListPage):
    title = _("Corrective actions")
    intro = _("What is being done so that failures do not come again, the earliest due first.")
    queryset = corrective_actions()
    table_class = ActionTable
    search_fields = ACTION_SEARCH
    search_hint = _("Action, mode, unit or campaign")
    template_name = "acceptance/review/actions.html"
    empty_text = _("No corrective action is open. One is given on a failure's card.")

    @cached_property
    def filterset(self) -> ActionFilter:
        asked = self.request.GET.copy()
        asked.setdefault("state", ActionState.OPEN.value)
        return ActionFilter(asked, self.get_queryset(), request=self.request)


class FollowUpAction(FormPage):
    requires = Action.FOLLOW_UP_ACTION
    queryset = corrective_actions()
    title = _("Follow up a corrective action")
    done_message = _("The corrective action is saved.")

    @property
    def intro(self) -> str:
        return str(self.object.corrective_action)

    def get_form(self, form_class: Any = None) -> ActionForm:
        return ActionForm(self.object, **self.get_form_kwargs())

    def perform(self, form: ActionForm) -> FailureCard:
        return cards.follow_up_action(self.actor, self.object, **form.changes())
