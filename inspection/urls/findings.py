from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.findings import Findings
from inspection.views.findings import FindingDetail, FindingRule

pages = [
    path("findings/<int:pk>/", FindingDetail.as_view(), name="finding-detail"),
    path("findings/<int:pk>/rule/", FindingRule.as_view(), name="finding-rule"),
]

router = SimpleRouter()
router.register("findings", Findings, basename="finding")
