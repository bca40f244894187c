from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.lots import Lots
from inspection.views import lots, releases

pages = [
    path("lots/", lots.LotList.as_view(), name="lot-list"),
    path("lots/new/", lots.LotCreate.as_view(), name="lot-create"),
    path("lots/<int:pk>/", lots.LotDetail.as_view(), name="lot-detail"),
    path("lots/<int:pk>/change/", lots.LotChange.as_view(), name="lot-change"),
    path("lots/<int:pk>/release/", releases.LotRelease.as_view(), name="lot-release"),
    path("lots/<int:pk>/withdraw/", releases.LotWithdraw.as_view(), name="lot-withdraw"),
    path("lots/<int:pk>/dispose/", releases.LotDispose.as_view(), name="lot-dispose"),
]

router = SimpleRouter()
router.register("lots", Lots, basename="lot")
