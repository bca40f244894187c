from analyses.api.inputs import _form_schema
from analyses.catalogue import methods


def row_of(method, rows):
    return _form_schema(methods()[method].form)["properties"][rows]["items"]["properties"]


def test_an_input_is_described_by_its_label_and_unit_if_it_has_them():
    assert row_of("markov", "transitions")["rate"]["description"] == "Rate, per hour."
    assert row_of("markov", "states")["up"]["description"] == "Working?"
    assert "description" not in row_of("redundancy_budget", "groups")["options"]
