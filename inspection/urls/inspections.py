from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.inspections import InspectionDecisions, Inspections
from inspection.views import imports, inspection_page, inspections, results

pages = [
    path(route, view.as_view(), name=name)
    for route, view, name in (
        ("inspections/", inspections.InspectionList, "inspection-list"),
        ("inspections/new/", inspections.InspectionCreate, "inspection-create"),
        ("inspections/<int:pk>/", inspection_page.InspectionDetail, "inspection-detail"),
        ("inspections/<int:pk>/draw/", inspections.InspectionDraw, "inspection-draw"),
        ("inspections/<int:pk>/enter/", inspection_page.EnterResult, "inspection-enter"),
        ("inspections/<int:pk>/grid/", inspection_page.EnterGrid, "inspection-grid"),
        ("inspections/<int:pk>/grid/serials/", inspection_page.GridSerials, "inspection-serials"),
        ("inspections/<int:pk>/import/", imports.ImportResults, "inspection-import"),
        ("inspections/<int:pk>/records/", imports.ImportRecords, "inspection-records"),
        ("inspections/<int:pk>/results/", results.ResultList, "inspection-results"),
        ("inspections/<int:pk>/confirm/", inspections.ConfirmVerdict, "inspection-confirm"),
        ("inspections/<int:pk>/in-order/", inspections.VouchForOrder, "inspection-in-order"),
        ("inspections/<int:pk>/equipment/", inspections.AddEquipment, "inspection-equipment"),
        ("inspections/<int:pk>/close/", inspections.CloseInspection, "inspection-close"),
        ("results/<int:pk>/correct/", results.CorrectResult, "result-correct"),
        ("results/<int:pk>/void/", results.VoidResult, "result-void"),
    )
]

router = SimpleRouter()
router.register("inspections", Inspections)
router.register("inspection-decisions", InspectionDecisions, basename="inspection-decision")
