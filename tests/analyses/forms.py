"""What a browser would send of a page's form, untouched."""

from collections import defaultdict
from html.parser import HTMLParser


class _Boxes(HTMLParser):
    def __init__(self):
        super().__init__()
        self.sent, self.select, self.is_template = defaultdict(list), None, False

    def handle_starttag(self, tag, attributes):
        found = dict(attributes)
        self.is_template |= tag == "template"
        if self.is_template:
            return
        if tag == "input" and "name" in found:
            if found.get("type") not in ("checkbox", "radio") or "checked" in found:
                self.sent[found["name"]].append(found.get("value", ""))
        elif tag == "select":
            self.select, self.is_first = self.sent[found["name"]], True
        elif tag == "option":
            if self.is_first:
                self.select.append(found["value"])
            elif "selected" in found:
                self.select[-1] = found["value"]
            self.is_first = False

    def handle_endtag(self, tag):
        self.is_template &= tag != "template"


def as_sent(page):
    boxes = _Boxes()
    boxes.feed(page[page.index("<main") :])
    return dict(boxes.sent)
