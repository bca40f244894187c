"""Finding, reading, signing and verifying protocols."""

from typing import Any, cast

import django_tables2 as tables
from csp.constants import SELF
from csp.decorators import csp_replace
from django.http import HttpRequest, HttpResponse
from django.http.response import HttpResponseBase
from django.utils.decorators import method_decorator
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.clickjacking import xframe_options_sameorigin

from acceptance.forms.protocols import SEARCH_FIELDS, ProtocolFilter, VerifyForm
from acceptance.models.protocols import Protocol, ProtocolQuerySet, State
from acceptance.queries.bundles import file_name
from acceptance.queries.verification import verify_file
from acceptance.views import downloads
from acceptance.views.signing import ProtocolSign as ProtocolSign
from acceptance.views.signing import what_it_says
from core import files
from core.engine.errors import InputError
from core.files import DamagedFileError
from core.pdf.response import pdf_response
from core.roles import Action
from core.templatetags.proofhouse import badge
from core.views.columns import TimeColumn
from core.views.errors import refusal
from core.views.kit import DetailPage, FormPage, ListPage, Page


def _verdict_badge(protocol: Protocol) -> str:
    words, tone = protocol.listing.headline
    return badge("warn" if tone == "warning" else tone, words)


class ProtocolTable(tables.Table):
    number = tables.Column(linkify=True, attrs={"td": {"class": "text-nowrap"}})
    issued_at = TimeColumn()
    kind = tables.Column(_("Kind"), "issuer__label", order_by="kind")
    campaign = tables.Column(
        _("About"),
        "listing__title",
        linkify=lambda record: record.issuer.subject_url(record.subject_key),
        order_by="any_title",
    )
    instrument_type = tables.Column(
        _("Type"), "listing__instrument_type__code", order_by="any_type"
    )
    verdict = tables.Column(_("Verdict"), "listing__verdict", order_by="any_verdict")
    state = tables.Column(_("State"), orderable=False)

    def render_verdict(self, record: Protocol) -> str:
        return _verdict_badge(record)

    def value_verdict(self, record: Protocol) -> str:
        return record.listing.headline[0]

    def render_state(self, value: State) -> str:
        return badge(value.value, value.label)

    def value_state(self, record: Protocol) -> str:
        return str(record.state.label)


class ProtocolList(ListPage):
    title = _("Protocols")
    template_name = "acceptance/protocol_list.html"
    queryset = Protocol.objects.in_brief()
    opens_alike = True
    table_class = ProtocolTable
    filterset_class = ProtocolFilter
    search_fields = SEARCH_FIELDS
    search_hint = _("Number, serial, type, campaign or lot")
    empty_text = _("No protocols yet. One is issued as soon as a test reaches its verdict.")

    def get_queryset(self) -> ProtocolQuerySet:
        protocols = cast(ProtocolQuerySet, super().get_queryset())
        return protocols.sortable() if "sort" in self.request.GET else protocols


class ProtocolDetail(DetailPage):
    template_name = "acceptance/protocol.html"
    queryset = Protocol.objects.select_related("decision__campaign").prefetch_related("signatures")

    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        protocol = self.object
        return super().get_context_data(
            facts=protocol.issuer.facts(protocol.record),
            verdict=_verdict_badge(protocol),
            revisions=list(protocol.revisions),
            check=protocol.public_check,
            **what_it_says(protocol, recompute=False),
            **kwargs,
        )


class ProtocolVerify(FormPage):
    requires = Action.READ
    title = _("Verify a protocol")
    intro = _("Find out whether a PDF is a protocol of this site, unchanged and still in force.")
    template_name = "acceptance/protocol_verify.html"
    form_class = VerifyForm
    submit_label = _("Verify")

    def form_valid(self, form: VerifyForm) -> HttpResponse:
        file = form.cleaned_data["file"]
        context = self.get_context_data(result=verify_file(file.read()), file_name=file.name)
        return self.render_to_response(context)


class Download(Page):
    def download(self) -> HttpResponseBase:
        raise NotImplementedError

    def get(self, request: HttpRequest, *args: Any, **kwargs: Any) -> Any:
        try:
            return self.download()
        except DamagedFileError as error:
            return refusal(request, 409, gettext("This file is damaged"), error.advice)
        except InputError as error:
            return refusal(request, 400, gettext("This file cannot be made"), str(error))


class ProtocolPdf(Download):
    queryset = Protocol.objects.for_lists()

    def download(self) -> HttpResponseBase:
        return downloads.protocol_pdf(self.object)


# Browsers treat their PDF viewer as an object in a frame.
@method_decorator(csp_replace({"frame-ancestors": [SELF], "object-src": [SELF]}), name="get")
@method_decorator(xframe_options_sameorigin, name="get")
class ProtocolPreview(ProtocolPdf):
    def download(self) -> HttpResponseBase:
        content = files.read(self.object.latest_file.digest)
        return pdf_response(content, file_name(self.object), download=False)


class ProtocolEvidence(ProtocolPdf):
    requires = Action.READ_AUDIT_TRAIL

    def download(self) -> HttpResponseBase:
        return downloads.evidence_zip(self.object)


class ProtocolArchive(Download, ProtocolList):
    """Whatever the list shows for the same search and filters."""

    queryset = Protocol.objects.for_lists()

    def download(self) -> HttpResponseBase:
        return downloads.archive_zip(cast(ProtocolQuerySet, self.rows()))
