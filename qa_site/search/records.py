"""The kinds of record that a search finds, and by what."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Case, F, Q, QuerySet, When
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from acceptance.models.campaigns import Campaign
from acceptance.models.lots import Lot, Supplier
from acceptance.models.protocols import Protocol
from acceptance.views.campaigns import state_of
from analyses.models.analyses import Analysis
from calibration.models.instruments import Instrument
from calibration.models.procedures import Procedure
from core.db.matching import Reads
from core.engine.folding import fold
from core.links import url_of
from core.protocols.codes import read_code
from core.search import holding
from inspection.models.inspections import Inspection
from inspection.models.plans import InspectionPlan
from plans.models.catalogue import InstrumentType
from plans.models.plans import Plan
from plans.models.systems import System
from qa_site.search.hits import Hit, joined


@dataclass(frozen=True)
class Records:
    kind: str
    heading: Any
    rows: QuerySet[Any]
    keys: Sequence[str]
    """Its own columns that people know it by. To type one whole is an exact match."""
    others: Sequence[str] = ()
    detail: Callable[[Any], str] = lambda row: ""
    coded: Callable[[str], Q] = lambda text: Q()
    """The row that the whole text names, if it is a number or code that no column spells out."""
    url: Callable[[Any], str] = lambda row: str(row.get_absolute_url())

    def hits(self, words: list[str], start: int, stop: int) -> list[Hit]:
        model, text = self.rows.model, " ".join(words)
        matches = holding(model, (*self.keys, *self.others), words)
        exact = Q(Q(pk=0), *(Reads(F(key), text) for key in self.keys), _connector=Q.OR)
        if coded := self.coded(text):
            matches, exact = matches | coded, exact | coded
        ranked = self.rows.filter(matches).annotate(rank=Case(When(exact, 0), default=1))
        ranks = dict(ranked.order_by("rank", "-pk").values_list("pk", "rank")[start:stop])
        rows = self.rows.in_bulk(ranks)
        return [
            Hit(self.kind, pk, str(rows[pk]), self.url(rows[pk]), self.detail(rows[pk]), not rank)
            for pk, rank in ranks.items()
        ]


def _ordered(customer: str, order: str) -> str:
    return joined(customer, order and gettext("order %s") % order)


def _campaign(campaign: Campaign) -> str:
    lot = campaign.lot
    return joined(
        campaign.instrument_type.code,
        lot and gettext("lot %s") % lot,
        _ordered(campaign.for_customer, campaign.order or (lot.order if lot else "")),
        state_of(campaign)[1],
    )


def _instrument(one: Instrument) -> str:
    asset = one.asset_number and gettext("asset %s") % one.asset_number
    return joined(one.name, asset, one.maker, one.model, one.owner, one.location)


def _numbered(prefix: str) -> Callable[[str], Q]:
    """For a number that is made from the id, as in TP-0012."""

    def coded(text: str) -> Q:
        found = re.fullmatch(f"{prefix}[- ]?([0-9]{{1,9}})", fold(text))
        return Q(pk=found[1]) if found else Q()

    return coded


def _check_code(text: str) -> Q:
    return Q(check_code=code) if (code := read_code(text)) else Q()


def _of_a_type(kind: str, heading: Any, rows: QuerySet[Any], prefix: str) -> Records:
    return Records(
        kind,
        heading,
        rows.select_related("instrument_type"),
        ("name",),
        (_TYPE,),
        lambda row: str(row.instrument_type),
        _numbered(prefix),
    )


_TYPE = "instrument_type__code"

LOTS = Records(
    "lot",
    _("Lots"),
    Lot.objects.select_related("instrument_type", "supplier"),
    ("number", "order"),
    ("customer", "supplier__name", _TYPE),
    lambda lot: joined(lot.instrument_type.code, lot.supplier, _ordered(lot.customer, lot.order)),
)
CAMPAIGNS = Records(
    "campaign",
    _("Campaigns"),
    Campaign.objects.select_related("instrument_type", "lot").defer("tallies", "roster"),
    ("name", "order"),
    (
        "customer",
        "remarks",
        "place",
        "units__serial",
        "lot__number",
        "lot__order",
        "lot__customer",
        _TYPE,
    ),
    _campaign,
)
INSPECTIONS = Records(
    "inspection",
    _("Inspections"),
    Inspection.objects.select_related("lot__supplier", "plan"),
    (),
    ("lot__number", "lot__order", "lot__supplier__name", "plan__name"),
    lambda one: joined(one.plan.name, one.lot.supplier, one.state[1]),
    coded=_numbered("in"),
)
PROTOCOLS = Records(
    "protocol",
    _("Protocols"),
    Protocol.objects.for_lists(),
    ("number",),
    ("title", "decision__campaign__name", "decision__campaign__lot__number"),
    lambda one: joined(
        one.issuer.label, one.listing.title, one.listing.headline[0], one.state.label
    ),
    _check_code,
)
INSTRUMENTS = Records(
    "instrument",
    _("Instruments"),
    Instrument.objects.select_related("instrument_type"),
    ("serial", "asset_number"),
    ("name", "maker", "model", "owner", "location", _TYPE),
    _instrument,
)
SUPPLIERS = Records(
    "supplier",
    _("Suppliers"),
    Supplier.objects.filter(merged_into=None),
    ("name",),
    url=lambda one: url_of("supplier-detail", one.pk),
)
TYPES = Records("instrument_type", _("Types"), InstrumentType.objects.all(), ("code", "name"))
GROUNDWORK = (
    Records(
        "plan",
        _("Test plans"),
        Plan.objects.kept().select_related("requirement__instrument_type").defer("rule_json"),
        (),
        ("place", f"requirement__{_TYPE}", "requirement__instrument_type__name"),
        lambda plan: plan.place,
        _numbered("tp"),
    ),
    _of_a_type("inspection_plan", _("Inspection plans"), InspectionPlan.objects.kept(), "ip"),
    _of_a_type("system", _("Systems"), System.objects.all(), "sy"),
    _of_a_type("procedure", _("Calibration procedures"), Procedure.objects.all(), "cp"),
    Records("analysis", _("Analyses"), Analysis.objects.all(), ("name",), coded=_numbered("a")),
)
