from django.utils.translation import gettext_lazy as _

from core.models.imports import Upload
from core.views.kit import DetailPage


class UploadDetail(DetailPage):
    template_name = "core/imports/upload.html"
    queryset = Upload.objects.select_related("job", "sent_by")
    title = _("A long import")
