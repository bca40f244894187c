from django.urls import URLPattern
from rest_framework.routers import SimpleRouter

from inspection.api.stations import StationRecords

pages: list[URLPattern] = []

router = SimpleRouter()
router.register("station-records", StationRecords, basename="station-record")
