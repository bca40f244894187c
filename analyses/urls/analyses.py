from django.urls import path
from rest_framework.routers import SimpleRouter

from analyses.api.analyses import Analyses
from analyses.views import analyses, campaigns, requirements, running

pages = [
    path("analyses/", analyses.AnalysisList.as_view(), name="analysis-list"),
    path("analyses/new/", running.AnalysisChoice.as_view(), name="analysis-create"),
    path("analyses/new/<slug:method>/", running.AnalysisForm.as_view(), name="analysis-inputs"),
    path(
        "analyses/new/<slug:method>/import/<slug:into>/",
        running.AnalysisImport.as_view(),
        name="analysis-import",
    ),
    path(
        "analyses/new/<slug:method>/campaigns/",
        campaigns.CampaignsForm.as_view(),
        name="analysis-campaigns",
    ),
    path(
        "campaigns/<int:pk>/fit/<slug:method>/",
        campaigns.CampaignFit.as_view(),
        name="campaign-fit",
    ),
    path("analyses/<int:pk>/", analyses.AnalysisDetail.as_view(), name="analysis-detail"),
    path("analyses/<int:pk>/pdf/", analyses.AnalysisPdf.as_view(), name="analysis-pdf"),
    path("analyses/<int:pk>/series/", analyses.AnalysisSeries.as_view(), name="analysis-series"),
    path("analyses/<int:pk>/rows/", analyses.AnalysisRows.as_view(), name="analysis-rows"),
    path(
        "analyses/<int:pk>/requirement/",
        requirements.RequirementFromAnalysis.as_view(),
        name="analysis-requirement",
    ),
]

router = SimpleRouter()
router.register("analyses", Analyses)
