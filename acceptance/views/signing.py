"""A manager signs a protocol with all of it in view, or sends it back; and the answer to that."""

from typing import Any

from django.conf import settings
from django.utils.translation import gettext_lazy as _

from acceptance.forms.protocols import AnswerForm, SendBackForm, SignForm
from acceptance.models.protocols import Protocol
from acceptance.services.objections import answer_objection, send_back
from acceptance.services.protocols import sign_protocol
from core.engine.errors import InputError
from core.files import DamagedFileError
from core.roles import Action
from core.views.kit import FormPage


def what_it_says(protocol: Protocol, *, recompute: bool) -> dict[str, Any]:
    """For the templates. An old protocol has no stored cover, and to `recompute` one is slow."""
    context: dict[str, Any] = {
        "doubts": protocol.issuer.doubts(protocol.record),
        "objections": list(protocol.objections.select_related("made_by", "answer__made_by")),
    }
    if not (protocol.cover_digest or recompute):
        return context
    try:
        return {"cover": protocol.cover, **context}
    except (DamagedFileError, InputError) as error:
        return {"cover_problem": getattr(error, "advice", str(error)), **context}


class ProtocolSign(FormPage):
    requires = Action.SIGN_PROTOCOL
    template_name = "acceptance/protocol_sign.html"
    queryset = Protocol.objects.for_lists()
    form_class = SignForm
    submit_label = _("Sign the protocol")
    done_message = _("Signed. The PDF now carries your name, the time and the meaning.")

    def get_form_kwargs(self) -> dict[str, Any]:
        return {**super().get_form_kwargs(), "meanings": self.object.open_meanings}

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        protocol = self.object
        return super().get_context_data(
            protocol=protocol,
            own_work=protocol.issuer.part_taken(protocol.record, self.actor),
            separate_duties=settings.SEPARATE_DUTIES,
            send_back=SendBackForm(),
            **what_it_says(protocol, recompute=True),
            **kwargs,
        )

    def perform(self, form: SignForm) -> Protocol:
        sign_protocol(self.actor, self.object, request=self.request, **form.cleaned_data)
        return self.object


class CommentPage(FormPage):
    template_name = "acceptance/protocol_comment.html"
    queryset = Protocol.objects.for_lists()

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        objections = self.object.objections.select_related("made_by", "answer__made_by")
        return super().get_context_data(protocol=self.object, objections=objections, **kwargs)


class ProtocolSendBack(CommentPage):
    requires = Action.SIGN_PROTOCOL
    title = _("Send the protocol back")
    form_class = SendBackForm
    submit_label = _("Send back")
    done_message = _("Sent back. It returns to your queue when it is answered or revised.")

    def perform(self, form: SendBackForm) -> Protocol:
        send_back(self.actor, self.object, form.cleaned_data["comment"])
        return self.object


class ProtocolAnswer(CommentPage):
    requires = Action.ANSWER_SENT_BACK
    title = _("Answer the manager")
    intro = _(
        "An answer returns the protocol as it is. If it is wrong, correct the record instead: "
        "if that issues a new revision, it goes to the manager with no answer needed."
    )
    form_class = AnswerForm
    submit_label = _("Return it for signing")
    done_message = _("Answered. The protocol is back with the managers.")

    def perform(self, form: AnswerForm) -> Protocol:
        answer_objection(self.actor, self.object, form.cleaned_data["comment"])
        return self.object
