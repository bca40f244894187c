from django.urls import path
from rest_framework.routers import SimpleRouter

from plans.api.plans import Plans
from plans.api.previews import Previews
from plans.api.requirements import Requirements
from plans.api.sensitivity import PlanSensitivity
from plans.views import plan, planner, planning, reach, requirements, sensitivity

pages = [
    path("requirements/", requirements.RequirementList.as_view(), name="requirement-list"),
    path("requirements/new/", requirements.RequirementCreate.as_view(), name="requirement-create"),
    path(
        "requirements/<int:pk>/",
        requirements.RequirementDetail.as_view(),
        name="requirement-detail",
    ),
    path(
        "requirements/<int:pk>/retire/",
        requirements.RequirementRetire.as_view(),
        name="requirement-retire",
    ),
    path(
        "requirements/<int:pk>/boundary/",
        planning.BoundaryImport.as_view(),
        name="requirement-boundary",
    ),
    path("plans/", planning.PlanList.as_view(), name="plan-list"),
    path("plans/new/", planner.Planner.as_view(), name="plan-create"),
    path("plans/previews/<int:pk>/", planner.PreviewTable.as_view(), name="preview-table"),
    path("plans/reach/", reach.ReachPage.as_view(), name="plan-reach"),
    path("plans/<int:pk>/", plan.PlanDetail.as_view(), name="plan-detail"),
    path("plans/<int:pk>/programme/", plan.PlanProgramme.as_view(), name="plan-programme"),
    path("plans/<int:pk>/boundary/", plan.PlanBoundary.as_view(), name="plan-boundary"),
    path(
        "plans/<int:pk>/sensitivity/",
        sensitivity.PlanSensitivity.as_view(),
        name="plan-sensitivity",
    ),
    path("plans/<int:pk>/submit/", planning.PlanSubmit.as_view(), name="plan-submit"),
    path("plans/<int:pk>/approve/", planning.PlanApprove.as_view(), name="plan-approve"),
    path("plans/<int:pk>/retire/", planning.PlanRetire.as_view(), name="plan-retire"),
    path("plans/<int:pk>/withdraw/", planning.PlanWithdraw.as_view(), name="plan-withdraw"),
    path("plans/<int:pk>/compare/", planning.PlanCompare.as_view(), name="plan-compare"),
]

router = SimpleRouter()
router.register("requirements", Requirements, basename="requirement")
router.register("plan-previews", Previews, basename="preview")
router.register("plans", Plans, basename="plan")
router.register("plans", PlanSensitivity, basename="plan-cited")
