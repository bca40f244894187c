from csp.constants import UNSAFE_INLINE
from csp.decorators import csp_update
from django.urls import include, path
from drf_spectacular.views import SpectacularAPIView, SpectacularSwaggerSplitView

import acceptance.urls
import analyses.urls
import calibration.urls
import core.history.urls
import core.urls
import inspection.urls
import plans.urls
import qa_site.dashboard.urls
import qa_site.manual.urls
import qa_site.search.urls
from qa_site.views import health, home

_APPS = (
    core.urls,
    plans.urls,
    calibration.urls,
    acceptance.urls,
    inspection.urls,
    analyses.urls,
    core.history.urls,
    qa_site.dashboard.urls,
    qa_site.search.urls,
    qa_site.manual.urls,
)

# Swagger UI styles its elements inline.
_api_docs = csp_update({"style-src": ["'self'", UNSAFE_INLINE]})(
    SpectacularSwaggerSplitView.as_view(url_name="api:schema", template_name="core/api_docs.html")
)
_api = [
    path("schema/", SpectacularAPIView.as_view(), name="schema"),
    path("docs/", _api_docs, name="docs"),
    *(route for app in _APPS for route in app.api),
]

urlpatterns = [
    path("", home.Home.as_view(), name="home"),
    path("healthz", health.healthz, name="healthz"),
    path("api/v1/", include((_api, "api"))),
    *(page for app in _APPS for page in app.pages),
]

handler400 = "core.views.errors.bad_request"
handler403 = "core.views.errors.forbidden"
handler404 = "core.views.errors.not_found"
handler500 = "core.views.errors.server_error"
