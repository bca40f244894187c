from django.urls import path

from qa_site.dashboard import views
from qa_site.dashboard.api import DashboardView

api = [path("dashboard/", DashboardView.as_view(), name="dashboard")]

pages = [
    path("dashboard/", views.DashboardPage.as_view(), name="dashboard"),
    path("dashboard/reliability/", views.ReliabilityRows.as_view(), name="dashboard-reliability"),
    path("dashboard/campaigns/", views.CampaignPanels.as_view(), name="dashboard-campaigns"),
    path("dashboard/savings/", views.SavingsRows.as_view(), name="dashboard-savings"),
    path("dashboard/attention/<slug:name>/", views.ConcernRows.as_view(), name="dashboard-concern"),
    path(
        "dashboard/attention/<slug:name>/card/",
        views.ConcernCard.as_view(),
        name="dashboard-concern-card",
    ),
]
