import pytest
from django.urls import reverse

from acceptance.models.lots import Lot, Supplier
from acceptance.queries.verification import record_problems
from inspection.services.inspections import close_inspection
from tests.acceptance.builders import clerk
from tests.inspection.lot_builders import inspected
from tests.plans.builders import a_type


@pytest.fixture
def register(api, inspector):
    client, usual = api(inspector), {"instrument_type": a_type().pk, "number": "007", "size": 500}
    return lambda **given: client.post("lots/", usual | given)


def test_a_lot_needs_only_its_type_number_and_size(register):
    lot = register().json()
    assert (lot["number"], lot["supplier"], lot["supplier_id"]) == ("007", "", None)
    assert (lot["state"], lot["stage"], lot["certificate"]) == ("open", "untested", None)


def test_a_supplier_is_one_however_its_name_is_typed(register):
    names = ["Завод Прибор", " завод  ПРИБОР ", "Завод\u00a0Прибор"]
    lots = [register(number=str(n), supplier=name).json() for n, name in enumerate(names)]
    assert {lot["supplier"] for lot in lots} == {"Завод Прибор"}
    assert Supplier.objects.count() == 1


def test_a_number_is_taken_once_for_a_type_and_supplier(register):
    codes = [register(supplier=name).status_code for name in ("", "", "A", "a", "B")]
    assert codes == [201, 400, 201, 400, 201]


@pytest.mark.parametrize(
    ("field", "value"),
    [
        ("size", 0), ("size", 1.5), ("size", 10**12), ("number", " "), ("number", "x" * 101),
        ("number", "two\nlines"), ("instrument_type", 999), ("customer", "a\0b"), ("order", ["x"]),
    ],
)  # fmt: skip
def test_bad_input_is_named_and_saves_nothing(register, field, value):
    response = register(supplier="New", **{field: value})
    assert (response.status_code, list(response.json())) == (400, [field])
    assert not Lot.objects.exists()
    assert not Supplier.objects.exists()


def test_what_a_test_rests_on_is_fixed_once_it_starts(api, pages, inspector, lot):
    client, url = api(inspector), f"lots/{lot.pk}/"
    close_inspection(clerk(), inspected(lot, None), "The size is wrong.")
    assert client.patch(url, {"size": 200, "supplier": "Other"}).json()["size"] == 200

    inspected(lot, None)

    assert list(client.patch(url, {"size": 20, "supplier": "other"}).json()) == ["size"]
    pages(inspector).post(reverse("lot-change", args=[lot.pk]), {"order": "PO 1", "size": 20})
    assert [client.get(url).json()[name] for name in ("size", "order")] == [200, "PO 1"]
    assert list(record_problems()) == []
