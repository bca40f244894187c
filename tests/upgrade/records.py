"""Reading a site's records, and comparing them with what the release answered."""

import json
from itertools import count
from pathlib import Path

FIXTURE = Path(__file__).with_name("release.tar.xz")


def listed(site, path):
    """All the pages of a list, with the site's own address cut from its links."""
    rows = []
    for page in count(1):
        answer = site.ok(f"{path}?page_size=1000&page={page}")
        rows += answer["results"]
        if not answer["next"]:
            break
    return json.loads(json.dumps(rows).replace(site.url, ""))


def losses(old, new, where="", may_differ=frozenset()):
    """What `old` holds and `new` does not. Additions are no loss."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key, value in old.items():
            if key not in new:
                yield f"{where}.{key} is gone"
            elif key not in may_differ:
                yield from losses(value, new[key], f"{where}.{key}", may_differ)
    elif isinstance(old, list) and isinstance(new, list) and len(old) == len(new):
        for place, pair in enumerate(zip(old, new, strict=True)):
            yield from losses(*pair, f"{where}[{place}]", may_differ)
    elif old != new:
        yield f"{where} was {old!r:.80} and is {new!r:.80}"
