import pytest
from django.urls import reverse
from playwright.sync_api import expect

from plans.engine.systems import computer_complex
from plans.engine.systems.reading import read_system
from plans.models.systems import System
from plans.services.systems import model_system
from tests.plans.builders import a_type
from tests.support.browser import serious_findings

pytestmark = [pytest.mark.browser, pytest.mark.django_db(transaction=True)]


@pytest.mark.slow
def test_an_engineer_models_a_pair_and_revises_a_complex(visit, engineer):
    page = visit(engineer, f"{reverse('system-create')}?type={a_type().pk}")
    page.get_by_label("Name", exact=True).fill("Duplicated channel")
    page.get_by_label("Name of the part").fill("channel")
    for name, given_as, value in (("Failures", "mtbf", "50"), ("Repairs", "repair_rate", "0.5")):
        group = page.get_by_role("group", name=name, exact=True)
        group.get_by_role("combobox").first.select_option("known")
        group.get_by_label("Given as").select_option(given_as)
        group.get_by_label("Value").fill(value)
    page.get_by_label("Standby", exact=True).fill("1.5")
    expect(page.locator("#preview")).to_contain_text("standby must be a whole number")
    page.get_by_label("Standby", exact=True).fill("1")
    expect(page.locator("#preview")).to_contain_text("675 h")
    assert not serious_findings(page)
    page.get_by_role("button", name="Save the system").click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Duplicated channel")
    assert not serious_findings(page)

    original = model_system(engineer, a_type(), "Complex", computer_complex.as_tested())
    page = visit(engineer, reverse("system-revise", args=[original.pk]))
    page.get_by_label("Name of the part").first.fill("main unit")
    page.get_by_role("button", name="Save the system").click()
    expect(page.get_by_role("status")).to_contain_text("saved")
    renamed = repr(read_system(original.definition)).replace("processor", "main unit")
    assert repr(System.objects.get(based_on=original).model) == renamed
