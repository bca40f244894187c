"""What a browser would send of a page's form."""

from html.parser import HTMLParser


class _Inputs(HTMLParser):
    def __init__(self):
        super().__init__()
        self.values = {}

    def handle_starttag(self, tag, attrs):
        box = dict(attrs)
        is_unticked = box.get("type") in ("checkbox", "radio") and "checked" not in box
        if tag == "input" and "name" in box and "disabled" not in box and not is_unticked:
            self.values[box["name"]] = box.get("value", "")


def as_served(response):
    """The values of its `input` elements, untouched."""
    inputs = _Inputs()
    inputs.feed(response.text)
    return inputs.values
