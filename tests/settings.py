"""The site's settings, on a scratch folder. TEST_DATABASE_URL selects PostgreSQL."""

import atexit
import os
import shutil
import tempfile

_scratch = tempfile.mkdtemp(prefix="proofhouse-tests-")
atexit.register(shutil.rmtree, _scratch, ignore_errors=True)

for _name in [
    name for name in os.environ if name.startswith(("PROOFHOUSE_", "EMAIL_", "DATABASE_"))
]:
    del os.environ[_name]
os.environ.update(
    PROOFHOUSE_DATA=_scratch,
    PROOFHOUSE_TIME_ZONE="UTC",
    DATABASE_URL=os.environ.get("TEST_DATABASE_URL", ""),
    REDIS_URL="",
    OPENBLAS_NUM_THREADS="1",
)

from qa_site.settings import *  # noqa: E402, F403
from qa_site.settings import ALLOWED_HOSTS, DATABASES  # noqa: E402

ALLOWED_HOSTS.append("testserver")
PASSWORD_HASHERS = ["django.contrib.auth.hashers.MD5PasswordHasher"]
RUN_JOBS_IN_PROCESS = True
WHITENOISE_AUTOREFRESH = True  # or every test client would scan the static files

_database = DATABASES["default"]
_database["CONN_MAX_AGE"] = 0
if _database["ENGINE"].endswith("sqlite3"):
    # A file, so that threads get connections and locks of their own.
    _database["TEST"] = {"NAME": f"{_scratch}/test.sqlite3"}
    _database["OPTIONS"]["init_command"] += "; PRAGMA synchronous=OFF"
else:
    _database["TEST"] = {"NAME": f"test_proofhouse_{os.getpid()}"}
