from django.urls import path
from rest_framework.routers import SimpleRouter

from core.api.chain_checks import ChainChecks
from core.history.api import HistoryView
from core.history.views import HistoryPage
from core.views import chain_checks

pages = [
    path("history/<slug:record>/<int:pk>/", HistoryPage.as_view(), name="history"),
    path("audit/checks/", chain_checks.CheckStart.as_view(), name="chain-check-start"),
    path("audit/checks/<int:pk>/", chain_checks.CheckDetail.as_view(), name="chain-check-detail"),
]

router = SimpleRouter()
router.register("chain-checks", ChainChecks, "chain-check")
api = [
    path("history/<slug:record>/<int:pk>/", HistoryView.as_view(), name="history"),
    *router.urls,
]
