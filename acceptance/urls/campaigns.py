from django.urls import path
from rest_framework.routers import SimpleRouter

from acceptance.views import (
    amending,
    campaign_page,
    campaigns,
    confirming,
    corrections,
    field_help,
    imports,
    journal,
    shift,
    units,
)

pages = [
    path(route, view.as_view(), name=name)
    for route, view, name in (
        ("campaigns/", campaigns.CampaignList, "campaign-list"),
        ("campaigns/new/", campaigns.CampaignCreate, "campaign-create"),
        ("campaigns/outdated/", confirming.OutdatedList, "campaign-outdated"),
        ("campaigns/<int:pk>/", campaign_page.CampaignDetail, "campaign-detail"),
        ("campaigns/<int:pk>/changes/", campaign_page.CampaignChanges, "campaign-changes"),
        ("campaigns/<int:pk>/signs/", campaign_page.CampaignSigns, "campaign-signs"),
        ("campaigns/<int:pk>/log/", campaign_page.LogEntry, "campaign-log"),
        ("campaigns/<int:pk>/shift/", shift.ShiftGrid, "campaign-shift"),
        ("campaigns/<int:pk>/import/", imports.ImportJournal, "campaign-import"),
        ("campaigns/<int:pk>/journal/", journal.Journal, "campaign-journal"),
        ("campaigns/<int:pk>/units/", campaigns.AddUnits, "campaign-units"),
        ("campaigns/<int:pk>/equipment/", campaigns.AddEquipment, "campaign-equipment"),
        ("campaigns/<int:pk>/close/", campaigns.CloseCampaign, "campaign-close"),
        ("campaigns/<int:pk>/edit/", amending.EditCampaign, "campaign-edit"),
        ("campaigns/<int:pk>/correct-serial/", amending.CorrectSerial, "campaign-correct-serial"),
        ("campaigns/<int:pk>/cancel/", amending.CancelCampaign, "campaign-cancel"),
        ("campaigns/<int:pk>/by-unit/", units.UnitTable, "campaign-by-unit"),
        ("campaigns/<int:pk>/withdraw/", units.WithdrawUnit, "campaign-withdraw"),
        ("campaigns/<int:pk>/modes/", field_help.KnownModes, "campaign-modes"),
        ("fields/serials/", field_help.SerialsCount, "serials-count"),
        ("fields/equipment/", field_help.EquipmentChoices, "equipment-choices"),
        ("campaigns/<int:pk>/confirm/", confirming.ConfirmRecord, "campaign-confirm"),
        ("campaigns/<int:pk>/order/", confirming.StateOrder, "campaign-order"),
        ("campaigns/<int:pk>/revise/", confirming.ReviseDecision, "campaign-revise"),
        ("entries/<int:pk>/void-together/", corrections.VoidTogether, "entry-void-together"),
        ("entries/<int:pk>/correct/", corrections.CorrectEntry, "entry-correct"),
        ("entries/<int:pk>/void/", corrections.VoidEntry, "entry-void"),
        ("entries/<int:pk>/positions/", corrections.GivePositions, "entry-positions"),
    )
]

router = SimpleRouter()
