"""Programs written against the release find its routes, fields, modules and arguments."""

import inspect
import json
from functools import partial
from importlib import import_module
from io import StringIO
from operator import gt, lt

import pytest
from django.core.management import call_command

PROSE = {"description", "summary", "title", "example", "examples", "tags", "x-spec-enum-id"}
LIMITS = {"minimum": gt, "minLength": gt, "maximum": lt, "maxLength": lt, "maxItems": lt}


def schema_losses(old, new, roots, where, is_request=False, seen=()):
    """References are followed on both sides, so a component may be renamed."""
    if reference := isinstance(old, dict) and old.get("$ref"):
        if reference in seen:
            return
        seen = (*seen, reference)
    old, new = map(resolved, (old, new), roots)
    if not (isinstance(old, dict) and isinstance(new, dict)):
        if old != new:
            yield f"{where} was {old!r:.60} and is {new!r:.60}"
        return
    if is_request and isinstance(new.get("required"), list):
        for name in set(new["required"]) - set(old.get("required", ())):
            yield f"{where} now requires {name}"
    for key, value in old.items():
        here = f"{where} {key}"
        if not where.endswith("properties") and key in PROSE | {"required"}:
            continue
        is_lifted = key in LIMITS or (key == "enum" and "content" not in where)
        if key not in new and (where.endswith("properties") or not is_lifted):
            yield f"{here} is gone"
        elif key == "enum":
            yield from (
                f"{here} lost {choice!r}" for choice in value if choice not in new.get(key, value)
            )
        elif key in LIMITS and not where.endswith("properties"):
            if is_request and LIMITS[key](new.get(key, value), value):
                yield f"{here} has narrowed from {value} to {new[key]}"
        elif key in ("anyOf", "oneOf"):
            for shape in value:
                compare = partial(schema_losses, shape, roots=roots, where=here, seen=seen)
                yield from min((list(compare(n, is_request=is_request)) for n in new[key]), key=len)
        else:
            inner = is_request or key == "requestBody"
            yield from schema_losses(keyed(value), keyed(new[key]), roots, here, inner, seen)


def resolved(node, root):
    if isinstance(node, dict) and "$ref" in node:
        return root["components"]["schemas"][node["$ref"].rpartition("/")[2]]
    return node


def keyed(value):
    """Parameters by their name, and other lists by place."""
    if not isinstance(value, list):
        return value
    return {
        item.get("name", place) if isinstance(item, dict) else place: item
        for place, item in enumerate(value)
    }


@pytest.mark.any_database
def test_the_openapi_schema_has_lost_nothing(db, facts):
    printed = StringIO()
    call_command("spectacular", "--format=openapi-json", stdout=printed)
    old, new = facts["schema"], json.loads(printed.getvalue())

    lost = list(schema_losses(old["paths"], new["paths"], (old, new), "paths"))

    assert not lost, "\n".join(lost)


def test_a_lost_field_or_choice_and_a_new_demand_would_be_noticed():
    old = {"properties": {"title": {}, "kind": {"enum": ["run", "idle"], "maxLength": 9}}}
    new = {"properties": {"kind": {"enum": ["run"], "maxLength": 3}}, "required": ["kind"]}

    assert list(schema_losses(old, new, ({}, {}), "body", is_request=True)) == [
        "body now requires kind",
        "body properties title is gone",
        "body properties kind enum lost 'idle'",
        "body properties kind maxLength has narrowed from 9 to 3",
    ]


def name_losses(module_name, names):
    try:
        module = import_module(module_name)
    except ImportError:
        yield f"{module_name} is gone"
        return
    for name, arguments in names.items():
        if name.isupper() and (".engine." not in module_name or ".optimise." in module_name):
            continue  # a page's constants, and the search's tuning, are not offered to programs
        if not hasattr(module, name):
            yield f"{module_name}.{name} is gone"
        elif arguments and not takes(getattr(module, name), *arguments):
            yield f"{module_name}.{name} no longer takes {arguments}"


def takes(function, positional, keywords):
    """Whether the released arguments can still be passed, in order as well as by name."""
    signature = inspect.signature(function)
    named = dict.fromkeys(keywords)
    try:
        signature.bind(**dict.fromkeys(positional), **named)
    except TypeError:
        return False
    return list(signature.parameters)[: len(positional)] == positional


def test_every_public_name_still_imports_and_takes_its_arguments(facts):
    lost = [loss for module in facts["names"].items() for loss in name_losses(*module)]

    assert not lost, "\n".join(lost)
