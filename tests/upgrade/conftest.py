import json
import tarfile

import pytest

from tests.upgrade.records import FIXTURE


@pytest.fixture(scope="session")
def release(tmp_path_factory):
    """The unpacked fixture. Copy its data folder before opening it."""
    folder = tmp_path_factory.mktemp("release")
    with tarfile.open(FIXTURE) as archive:
        archive.extractall(folder)
    return folder


@pytest.fixture(scope="session")
def facts(release):
    return json.loads((release / "facts.json").read_text())
