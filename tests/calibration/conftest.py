import pytest
from django.core.files.uploadedfile import SimpleUploadedFile

from tests.calibration.builders import metrologist


@pytest.fixture
def send(api, db):
    """Upload a file, or lines of text, to one of the two imports; answer with the response."""

    def upload(route, *lines, user=None, **options):
        content = lines[0] if isinstance(lines[0], bytes) else "\n".join(lines).encode()
        body = {"file": SimpleUploadedFile("sheet", content), **options}
        return api(user or metrologist()).post(f"{route}/import/", body, format="multipart")

    return upload
