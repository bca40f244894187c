from django.urls import URLPattern
from rest_framework.routers import SimpleRouter

from inspection.api.figures import InspectionPlanFigures

pages: list[URLPattern] = []

router = SimpleRouter()
router.register("inspection-plans", InspectionPlanFigures, basename="inspection-plan")
