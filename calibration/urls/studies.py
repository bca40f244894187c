from django.urls import path
from rest_framework.routers import SimpleRouter

from calibration.api.studies import ApprovalViewSet, StudyViewSet
from calibration.views import effects, revisions, studies

pages = [
    path("intervals/", studies.StudyList.as_view(), name="study-list"),
    path("intervals/outdated/", revisions.OutdatedIntervals.as_view(), name="interval-outdated"),
    path("intervals/<int:pk>/revise/", revisions.ReviseInterval.as_view(), name="interval-revise"),
    path("intervals/series/", studies.MonthSeriesChange.as_view(), name="month-series"),
    path("intervals/types/", studies.ChooseType.as_view(), name="study-choose-type"),
    path("intervals/types/<int:pk>/", studies.TypeCalibration.as_view(), name="type-calibration"),
    path("intervals/types/<int:pk>/study/", studies.StudyCreate.as_view(), name="study-create"),
    path(
        "intervals/types/<int:pk>/effect/",
        effects.IntervalEffect.as_view(),
        name="type-interval-effect",
    ),
    path("intervals/studies/<int:pk>/", studies.StudyDetail.as_view(), name="study-detail"),
    path(
        "intervals/studies/<int:pk>/approve/", studies.StudyApprove.as_view(), name="study-approve"
    ),
    path(
        "intervals/<int:pk>/document/",
        studies.JustificationLink.as_view(),
        name="interval-document",
    ),
]

router = SimpleRouter()
router.register("interval-studies", StudyViewSet, "study")
router.register("intervals", ApprovalViewSet, "interval")
