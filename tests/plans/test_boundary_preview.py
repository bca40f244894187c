from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from plans.models.plans import Plan
from tests.plans.builders import ready_plan

SOUND = "failures,accept_at,reject_until\n0,300,\n1,,300\n"
WITH_A_GAP = SOUND.replace("\n1,", "\n2,")


def test_a_preview_checks_the_boundary_and_makes_no_plan(api, pages, engineer):
    requirement = ready_plan().requirement

    def preview(text):
        file = SimpleUploadedFile("boundary.csv", text.encode())
        body = {"requirement": requirement.pk, "file": file, "preview": "true"}
        return api(engineer).post("plans/import/", body, "multipart")

    assert (preview(SOUND).status_code, preview(WITH_A_GAP).status_code) == (200, 400)
    url = reverse("requirement-boundary", args=[requirement.pk])
    page = pages(engineer).post(url, {"pasted": WITH_A_GAP, "step": "preview"})
    assert not page.context["review"].is_ready
    assert Plan.objects.count() == 1
