from django.urls import path
from rest_framework.routers import SimpleRouter

from acceptance.api import public_check as api
from acceptance.views.public_check import PublicCheck

pages = [
    path("check/", PublicCheck.as_view(), name="public-check"),
    path("check/<str:code>/", PublicCheck.as_view(), name="public-check-code"),
]

router = SimpleRouter()
router.register("check", api.PublicCheck, basename="public-check")
