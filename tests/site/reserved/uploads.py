from core.services.imports import queue_upload
from tests.acceptance.builders import a_campaign, clerk


def furnish(records, code):
    address = f"{a_campaign(name=f'Upload {code}').get_absolute_url()}import/"
    records["upload"] = queue_upload(clerk(), address, "log.csv", b"hours,failed\n5,no\n", {}, 1)
