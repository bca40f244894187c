from plans.services.previews import preview_methods
from tests.plans.builders import planner

RESERVED = {"engineer": "plan-submit preview-table post:plan-submit post:preview-list"}


def furnish(records, code):
    records["preview"] = preview_methods(planner(), records["requirement"].designer)
