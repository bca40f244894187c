from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.actions import SupplierActions
from inspection.api.switching import SeriesCollection, SeverityChanges
from inspection.views import actions, switching

pages = [
    path(f"series/{route}", view.as_view(), name=f"series-{name}")
    for route, view, name in (
        ("", switching.SeriesList, "list"),
        ("<int:pk>/", switching.SeriesDetail, "detail"),
        ("<int:pk>/reduce/", switching.ApproveReduced, "reduce"),
        ("<int:pk>/restore/", switching.RestoreNormal, "restore"),
        ("<int:pk>/corrective-action/", actions.ActionCreate, "resume"),
    )
]
pages += [
    path("supplier-actions/", actions.ActionList.as_view(), name="supplier-action-list"),
    path(
        "supplier-actions/<int:pk>/change/",
        actions.ActionChange.as_view(),
        name="supplier-action-change",
    ),
]

router = SimpleRouter()
router.register("series", SeriesCollection)
router.register("supplier-actions", SupplierActions, basename="supplier-action")
router.register("severity-changes", SeverityChanges, basename="severity-change")
