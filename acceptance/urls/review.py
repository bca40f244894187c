from django.urls import path
from rest_framework.routers import SimpleRouter

from acceptance.api.actions import CorrectiveActions
from acceptance.api.exclusions import Exclusions
from acceptance.api.failures import Attachments, Failures
from acceptance.views import actions, exclusions, failures

pages = [
    path("failures/", failures.FailureList.as_view(), name="failure-list"),
    path("failures/<int:pk>/", failures.FailureDetail.as_view(), name="failure-detail"),
    path(
        "failures/<int:pk>/describe/", failures.DescribeFailure.as_view(), name="failure-describe"
    ),
    path("failures/<int:pk>/attach/", failures.AttachFile.as_view(), name="failure-attach"),
    path(
        "failures/<int:pk>/exclude/", exclusions.ProposeExclusion.as_view(), name="failure-exclude"
    ),
    path("attachments/<int:pk>/", failures.DownloadAttachment.as_view(), name="attachment-file"),
    path(
        "attachments/<int:pk>/thumbnail/",
        failures.ShowThumbnail.as_view(),
        name="attachment-thumbnail",
    ),
    path("corrective-actions/", actions.ActionList.as_view(), name="action-list"),
    path("corrective-actions/<int:pk>/", actions.FollowUpAction.as_view(), name="action-follow-up"),
    path("exclusions/<int:pk>/agree/", exclusions.AgreeExclusion.as_view(), name="exclusion-agree"),
    path(
        "exclusions/<int:pk>/refuse/", exclusions.RefuseExclusion.as_view(), name="exclusion-refuse"
    ),
    path(
        "exclusions/<int:pk>/withdraw/",
        exclusions.WithdrawExclusion.as_view(),
        name="exclusion-withdraw",
    ),
    path(
        "exclusions/<int:pk>/revoke/", exclusions.RevokeExclusion.as_view(), name="exclusion-revoke"
    ),
]

router = SimpleRouter()
router.register("failures", Failures, basename="failure")
router.register("attachments", Attachments, basename="attachment")
router.register("exclusions", Exclusions, basename="exclusion")
router.register("corrective-actions", CorrectiveActions, basename="action")
