from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.plans import InspectionPlans
from inspection.views import plans

pages = [
    path(f"inspection-plans/{route}", view.as_view(), name=f"inspection-plan-{name}")
    for route, view, name in (
        ("", plans.PlanList, "list"),
        ("new/", plans.PlanCreate, "create"),
        ("<int:pk>/", plans.PlanDetail, "detail"),
        ("<int:pk>/submit/", plans.PlanSubmit, "submit"),
        ("<int:pk>/approve/", plans.PlanApprove, "approve"),
        ("<int:pk>/retire/", plans.PlanRetire, "retire"),
        ("<int:pk>/withdraw/", plans.PlanWithdraw, "withdraw"),
    )
]

router = SimpleRouter()
router.register("inspection-plans", InspectionPlans, basename="inspection-plan")
