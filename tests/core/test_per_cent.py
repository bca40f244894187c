import pytest
from django import forms

from core.forms import validate_json
from core.forms.per_cent import ShareField


class Form(forms.Form):
    target = ShareField(initial=0.9, min_value=0.001, max_value=0.999)
    use = ShareField(initial=1, required=False)


@pytest.mark.parametrize(
    ("posted", "share"),
    [
        ({"target_percent": "97,5"}, 0.975),
        ({"target_percent": " 0.9 %"}, 0.009),
        ({"target_percent": "1"}, 0.01),
        ({"target": "0.9"}, 0.9),
        ({"target": "0.8", "target_percent": "90"}, 0.8),
    ],
)
def test_the_box_takes_per_cent_and_the_old_name_a_fraction(posted, share):
    form = Form(posted)
    assert form.is_valid()
    assert form.cleaned_data["target"] == share


@pytest.mark.parametrize(
    ("name", "typed", "message"),
    [
        ("target", "0.9", "This is in per cent. Type 90 for 90%, or 0.9% with its sign."),
        ("use", "1", "This is in per cent. Type 100 for 100%, or 1% with its sign."),
        ("target", "100", "Enter 0.1% to 99.9%."),
        ("target", "nan", "Enter a number of per cent, such as 90 or 2.5."),
        ("target", " ", "This field is required."),
    ],
)
def test_slips_are_named(name, typed, message):
    assert Form({f"{name}_percent": typed}).errors[name] == [message]


def test_json_stays_in_fractions():
    assert validate_json(Form, {"use": 0.5}) == {"target": 0.9, "use": 0.5}


@pytest.mark.parametrize(
    ("form", "shown"),
    [
        (Form(), "90"),
        (Form(initial={"target": 0.005}), "0.5%"),
        (Form({"target": "0.57"}), "57"),
        (Form({"target_percent": "0.9"}), "0.9"),
    ],
)
def test_what_is_shown_means_the_same_when_sent_again(form, shown):
    assert f'name="target_percent" value="{shown}"' in str(form["target"])
