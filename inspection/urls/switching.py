from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.switching import SeriesCollection, SeverityChanges
from inspection.views import switching

pages = [
    path(f"series/{route}", view.as_view(), name=f"series-{name}")
    for route, view, name in (
        ("", switching.SeriesList, "list"),
        ("<int:pk>/", switching.SeriesDetail, "detail"),
        ("<int:pk>/reduce/", switching.ApproveReduced, "reduce"),
        ("<int:pk>/restore/", switching.RestoreNormal, "restore"),
        ("<int:pk>/corrective-action/", switching.RecordCorrectiveAction, "resume"),
    )
]

router = SimpleRouter()
router.register("series", SeriesCollection)
router.register("severity-changes", SeverityChanges, basename="severity-change")
