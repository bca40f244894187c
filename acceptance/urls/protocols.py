from django.urls import path
from rest_framework.routers import SimpleRouter

from acceptance.api.protocols import Protocols
from acceptance.api.recalls import Recalls
from acceptance.views import protocols as views
from acceptance.views import signing
from acceptance.views.recalls import RecallList

pages = [
    path("protocols/", views.ProtocolList.as_view(), name="protocol-list"),
    path("protocols/archive/", views.ProtocolArchive.as_view(), name="protocol-archive"),
    path("protocols/verify/", views.ProtocolVerify.as_view(), name="protocol-verify"),
    path("protocols/<int:pk>/", views.ProtocolDetail.as_view(), name="protocol-detail"),
    path("protocols/<int:pk>/pdf/", views.ProtocolPdf.as_view(), name="protocol-pdf"),
    path("protocols/<int:pk>/sign/", signing.ProtocolSign.as_view(), name="protocol-sign"),
    path(
        "protocols/<int:pk>/send-back/",
        signing.ProtocolSendBack.as_view(),
        name="protocol-send-back",
    ),
    path("protocols/<int:pk>/answer/", signing.ProtocolAnswer.as_view(), name="protocol-answer"),
    path("protocols/<int:pk>/preview/", views.ProtocolPreview.as_view(), name="protocol-preview"),
    path(
        "protocols/<int:pk>/evidence/", views.ProtocolEvidence.as_view(), name="protocol-evidence"
    ),
    path("recalls/", RecallList.as_view(), name="recall-list"),
]

router = SimpleRouter()
router.register("protocols", Protocols, basename="protocol")
router.register("recalls", Recalls, basename="recall")
