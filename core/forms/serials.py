"""A box for one serial number that also takes a range of them."""

from django import forms

from core.engine.errors import InputError
from core.engine.serials import read_serials


def serials_in(text: str, most: int) -> list[str]:
    """What holds no range is one serial, commas and all."""
    try:
        listing = read_serials(text, most)
    except InputError as error:
        raise forms.ValidationError(str(error)) from None
    return listing.serials if listing.ranges or len(listing.serials) == 1 else [text]
