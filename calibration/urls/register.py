from django.urls import path
from rest_framework.routers import SimpleRouter

from calibration.api.instruments import InstrumentViewSet
from calibration.api.register import CalibrationViewSet
from calibration.views import imports, register, selected

pages = [
    path("instruments/", register.InstrumentList.as_view(), name="instrument-list"),
    path("instruments/new/", register.InstrumentCreate.as_view(), name="instrument-create"),
    path("instruments/import/", imports.ImportInstruments.as_view(), name="instrument-import"),
    path("instruments/labels/", register.Labels.as_view(), name="instrument-labels"),
    path(
        "instruments/labels/selected/",
        selected.SelectedLabels.as_view(),
        name="instrument-labels-selected",
    ),
    path("instruments/move/", selected.Move.as_view(), name="instrument-move"),
    path("instruments/<int:pk>/", register.InstrumentDetail.as_view(), name="instrument-detail"),
    path(
        "instruments/<int:pk>/change/",
        register.InstrumentChange.as_view(),
        name="instrument-change",
    ),
    path("instruments/<int:pk>/log/", register.CalibrationCreate.as_view(), name="instrument-log"),
    path(
        "instruments/<int:pk>/interval/",
        register.InstrumentInterval.as_view(),
        name="instrument-interval",
    ),
    path("calibrations/", register.CalibrationList.as_view(), name="calibration-list"),
    path("calibrations/due/", register.DueList.as_view(), name="calibration-due"),
    path("calibrations/import/", imports.ImportCalibrations.as_view(), name="calibration-import"),
    path(
        "calibrations/imports/<int:pk>/",
        imports.ImportDetail.as_view(),
        name="calibration-import-detail",
    ),
    path(
        "calibrations/<int:pk>/correct/",
        register.CalibrationCorrect.as_view(),
        name="calibration-correct",
    ),
    path(
        "calibrations/<int:pk>/void/", register.CalibrationVoid.as_view(), name="calibration-void"
    ),
]

router = SimpleRouter()
router.register("instruments", InstrumentViewSet, "instrument")
router.register("calibrations", CalibrationViewSet, "calibration")
