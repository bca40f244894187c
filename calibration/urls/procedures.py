from django.urls import path
from rest_framework.routers import SimpleRouter

from calibration.api.certificates import CertificateViewSet
from calibration.api.procedures import LimitsViewSet, ProcedureViewSet
from calibration.views import procedures, readings

_PAGES = {
    "procedures/": (procedures.ProcedureList, "procedure-list"),
    "procedures/new/": (procedures.ProcedureCreate, "procedure-create"),
    "procedures/<int:pk>/": (procedures.ProcedureDetail, "procedure-detail"),
    "procedures/<int:pk>/revise/": (procedures.ProcedureRevise, "procedure-revise"),
    "procedures/<int:pk>/approve/": (procedures.ProcedureApprove, "procedure-approve"),
    "procedures/<int:pk>/retire/": (procedures.ProcedureRetire, "procedure-retire"),
    "intervals/types/<int:pk>/limits/": (procedures.LimitsChange, "type-limits"),
    "instruments/<int:pk>/calibrate/": (readings.ReadingsCreate, "instrument-calibrate"),
    "calibrations/<int:pk>/": (readings.CalibrationDetail, "calibration-detail"),
    "calibrations/<int:pk>/readings/": (readings.ReadingsCorrect, "readings-correct"),
    "calibrations/<int:pk>/attach/": (readings.CalibrationAttach, "calibration-attach"),
    "calibrations/files/<int:pk>/": (readings.FileDownload, "calibration-file"),
    "calibrations/worksheets/<int:pk>/": (readings.WorksheetDetail, "worksheet-detail"),
}
pages = [path(route, view.as_view(), name=name) for route, (view, name) in _PAGES.items()]

router = SimpleRouter()
router.register("calibration-procedures", ProcedureViewSet, "procedure")
router.register("calibration-certificates", CertificateViewSet, "calibration-certificate")
router.register("calibration-limits", LimitsViewSet, "calibration-limits")
