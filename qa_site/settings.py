"""Settings. Whatever differs between sites comes from the environment: see docs/operations.md."""

import sqlite3
from datetime import timedelta
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

import tzlocal
from csp.constants import NONE, SELF
from django.core.exceptions import ImproperlyConfigured
from django.utils.translation import gettext_lazy as _

from core.site import UNNAMED
from qa_site import environment as env
from qa_site.data_folder import SOURCE_ROOT, data_folder, secret_key

# The site

try:
    DATA_DIR = data_folder()
    SECRET_KEY = secret_key(DATA_DIR)
except OSError as error:
    raise ImproperlyConfigured(
        f"PROOFHOUSE_DATA must be a folder that this user can write. {error}"
    ) from error
DEBUG = False
ORGANISATION = env.text("PROOFHOUSE_ORGANISATION", UNNAMED)
SITE_URL = env.address("PROOFHOUSE_URL", ("http", "https"), "http://127.0.0.1:8000").rstrip("/")
SIGNING_CERTIFICATE = env.text("PROOFHOUSE_SIGNING_CERTIFICATE")
SIGNING_PASSWORD = env.secret("PROOFHOUSE_SIGNING_PASSWORD")
SEPARATE_DUTIES = env.flag("PROOFHOUSE_SEPARATE_DUTIES")
ALLOWED_HOSTS: list[str] = [
    "localhost",
    "127.0.0.1",
    "[::1]",
    urlsplit(SITE_URL).hostname or "",
    *env.hosts("PROOFHOUSE_HOSTS"),
]
CSRF_TRUSTED_ORIGINS = [SITE_URL]

LANGUAGE_CODE = "en-gb"
LANGUAGES = [("en-gb", "English")]
LOCALE_PATHS = [DATA_DIR / "locale"]
if _language := env.text("PROOFHOUSE_LANGUAGE"):
    LANGUAGE_CODE, LANGUAGES = _language, [(_language, _language)]
# English needs no catalogue, and asking those of every app takes an eighth of a page's time.
USE_I18N = bool(_language)
FORMAT_MODULE_PATH = "qa_site.formats"
TIME_ZONE = env.zone("PROOFHOUSE_TIME_ZONE") or tzlocal.get_localzone_name() or "UTC"
USE_TZ = True

INSTALLED_APPS = [
    "qa_site",
    "analyses",
    "inspection",
    "acceptance",
    "calibration",
    "plans",
    "core",
    "django.contrib.auth",
    "django.contrib.contenttypes",
    "django.contrib.humanize",
    "django.contrib.messages",
    "django.contrib.sessions",
    "django.contrib.staticfiles",
    "django.forms",
    "axes",
    "bootstrap",
    "django_filters",
    "django_htmx",
    "django_tables2",
    "drf_spectacular",
    "drf_spectacular_sidecar",
]
MIDDLEWARE = [
    "django.middleware.security.SecurityMiddleware",
    "whitenoise.middleware.WhiteNoiseMiddleware",
    "csp.middleware.CSPMiddleware",
    "django.middleware.clickjacking.XFrameOptionsMiddleware",
    "core.limits.refuse_unreadable",
    "django.contrib.sessions.middleware.SessionMiddleware",
    "django.middleware.common.CommonMiddleware",
    "django.contrib.auth.middleware.AuthenticationMiddleware",
    "django.contrib.messages.middleware.MessageMiddleware",
    # Before the CSRF check, so that an expired login is told as such.
    "core.views.access.AccessMiddleware",
    "django.middleware.csrf.CsrfViewMiddleware",
    "django_htmx.middleware.HtmxMiddleware",
    "axes.middleware.AxesMiddleware",
]
ROOT_URLCONF = "qa_site.urls"
WSGI_APPLICATION = "qa_site.wsgi.application"

# Database

_database: dict[str, Any] = env.database("DATABASE_URL", "DATABASE_PASSWORD") or {
    "ENGINE": "django.db.backends.sqlite3",
    "NAME": DATA_DIR / "proofhouse.sqlite3",
}
if _database["ENGINE"].endswith("sqlite3"):
    # Before 3.51.3, a checkpoint racing a write could corrupt a database in WAL mode.
    _journal = "WAL" if sqlite3.sqlite_version_info >= (3, 51, 3) else "TRUNCATE"
    _database["ENGINE"] = "core.db.sqlite3"
    _database["OPTIONS"] = {
        "transaction_mode": "IMMEDIATE",
        "timeout": 60,
        # Without WAL, readers wait from the moment that a writer first touches the file. So a
        # write stays in memory until its commit, up to 60,000 pages (240 MB).
        "init_command": f"PRAGMA journal_mode={_journal}; PRAGMA synchronous=FULL; "
        "PRAGMA cache_size=-16000; PRAGMA cache_spill=60000",
    }
DATABASES = {"default": {"CONN_MAX_AGE": 600, "CONN_HEALTH_CHECKS": True, **_database}}
DEFAULT_AUTO_FIELD = "django.db.models.BigAutoField"

# Jobs

REDIS_URL = env.address("REDIS_URL", ("redis", "rediss", "redis+socket", "sentinel"))
BROKER_FILE = DATA_DIR / "broker.sqlite3"
JOB_HEARTBEAT_SECONDS = 1.0
JOB_SILENCE_SECONDS = env.number("PROOFHOUSE_JOB_SILENCE_SECONDS", 15.0)
JOB_LIMIT_SECONDS = 60 * env.number("PROOFHOUSE_JOB_LIMIT_MINUTES", 60.0)

# Scheduled backups

_backups = env.text("PROOFHOUSE_BACKUP_FOLDER")
BACKUP_FOLDER = Path(_backups).expanduser().resolve() if _backups else None
BACKUP_EVERY = timedelta(hours=env.number("PROOFHOUSE_BACKUP_HOURS", 24))
BACKUPS_KEPT = env.count("PROOFHOUSE_BACKUPS_KEPT", 14)

# Mail

EMAIL_HOST = env.text("EMAIL_HOST")
EMAIL_PORT = env.count("EMAIL_PORT", 25)
EMAIL_HOST_USER = env.text("EMAIL_HOST_USER")
EMAIL_HOST_PASSWORD = env.secret("EMAIL_HOST_PASSWORD")
EMAIL_USE_TLS = env.flag("EMAIL_USE_TLS")
EMAIL_USE_SSL = env.flag("EMAIL_USE_SSL")
if EMAIL_HOST and EMAIL_USE_TLS and EMAIL_USE_SSL:
    raise ImproperlyConfigured("Set EMAIL_USE_TLS (port 587) or EMAIL_USE_SSL (465), not both.")
EMAIL_TIMEOUT = 20
DEFAULT_FROM_EMAIL = env.text("EMAIL_FROM", "proofhouse@localhost")

# Access

AUTH_USER_MODEL = "core.User"
AUTHENTICATION_BACKENDS = [
    "axes.backends.AxesStandaloneBackend",
    "core.sessions.ModelBackend",
]
AUTH_PASSWORD_VALIDATORS = [
    {"NAME": f"django.contrib.auth.password_validation.{name}Validator"}
    for name in ("UserAttributeSimilarity", "MinimumLength", "CommonPassword", "NumericPassword")
]
LOGIN_URL = "login"
LOGIN_REDIRECT_URL = "home"
LOGOUT_REDIRECT_URL = "login"
SESSION_ENGINE = "core.sessions"
SESSION_COOKIE_AGE = int(timedelta(hours=14).total_seconds())
CSRF_FAILURE_VIEW = "core.views.errors.csrf_failure"

AXES_FAILURE_LIMIT = 5
AXES_COOLOFF_TIME = timedelta(minutes=15)
AXES_LOCKOUT_PARAMETERS = [["username", "ip_address"]]
AXES_RESET_ON_SUCCESS = True
AXES_RESET_COOL_OFF_ON_FAILURE_DURING_LOCKOUT = False
AXES_LOCKOUT_CALLABLE = "core.views.errors.locked_out"
AXES_CLIENT_IP_CALLABLE = "core.views.access.client_address"

CONTENT_SECURITY_POLICY = {
    "DIRECTIVES": {
        "default-src": [SELF],
        "img-src": [SELF, "data:"],
        "object-src": [NONE],
        "base-uri": [NONE],
        "form-action": [SELF],
        "frame-ancestors": [NONE],
    }
}

BEHIND_TLS = SITE_URL.startswith("https://")
if BEHIND_TLS:
    SECURE_PROXY_SSL_HEADER = ("HTTP_X_FORWARDED_PROTO", "https")
    SECURE_SSL_REDIRECT = SESSION_COOKIE_SECURE = CSRF_COOKIE_SECURE = True
    SECURE_REDIRECT_EXEMPT = ["^healthz$"]
    SECURE_HSTS_SECONDS = int(timedelta(days=365).total_seconds())
    SECURE_HSTS_INCLUDE_SUBDOMAINS = SECURE_HSTS_PRELOAD = True

# Limits

MAX_REQUEST_BYTES = 64 * 2**20
MAX_JSON_BYTES = 24 * 2**20
MAX_JSON_DEPTH = 32
DATA_UPLOAD_MAX_MEMORY_SIZE = MAX_JSON_BYTES
DATA_UPLOAD_MAX_NUMBER_FIELDS = 5000

# Pages

TEMPLATES = [
    {
        "BACKEND": "django.template.backends.django.DjangoTemplates",
        # A wheel carries them inside qa_site instead.
        "DIRS": [SOURCE_ROOT / "templates"] if (SOURCE_ROOT / "manage.py").exists() else [],
        "APP_DIRS": True,
        "OPTIONS": {
            "builtins": ["django.templatetags.i18n", "core.templatetags.proofhouse"],
            "context_processors": [
                "django.template.context_processors.request",
                "django.contrib.auth.context_processors.auth",
                "django.contrib.messages.context_processors.messages",
                "core.views.context.site_facts",
                "qa_site.navigation.menu",
            ],
        },
    }
]
FORM_RENDERER = "core.forms.rendering.Renderer"
DJANGO_TABLES2_TEMPLATE = "core/table.html"
FILTERS_EMPTY_CHOICE_LABEL = _("All")
STATIC_URL = "/static/"
STATICFILES_DIRS = [("fonts", str(files("font_source_sans_pro") / "files"))]
WHITENOISE_USE_FINDERS = True
WHITENOISE_MAX_AGE = 3600

# API

REST_FRAMEWORK = {
    "DEFAULT_AUTHENTICATION_CLASSES": [
        "core.api.access.TokenAuthentication",
        "rest_framework.authentication.SessionAuthentication",
    ],
    "DEFAULT_PERMISSION_CLASSES": ["core.api.access.RolePermission"],
    "DEFAULT_PARSER_CLASSES": [
        "core.api.parsing.JSONParser",
        "rest_framework.parsers.MultiPartParser",
        "rest_framework.parsers.FormParser",
    ],
    "DEFAULT_RENDERER_CLASSES": ["rest_framework.renderers.JSONRenderer"],
    "DEFAULT_FILTER_BACKENDS": [
        "django_filters.rest_framework.DjangoFilterBackend",
        "core.api.listing.Search",
    ],
    "DEFAULT_PAGINATION_CLASS": "core.api.listing.Pagination",
    "DEFAULT_SCHEMA_CLASS": "core.api.schema.Schema",
    "DEFAULT_METADATA_CLASS": None,
    "EXCEPTION_HANDLER": "core.api.errors.exception_handler",
    "COERCE_DECIMAL_TO_STRING": False,
    "TEST_REQUEST_DEFAULT_FORMAT": "json",
}
SPECTACULAR_SETTINGS = {
    "TITLE": "Proofhouse API",
    "DESCRIPTION": "Test plans, campaigns, protocols and calibration. Risks are fractions.",
    "VERSION": "1",
    "SWAGGER_UI_DIST": "SIDECAR",
    "SWAGGER_UI_FAVICON_HREF": "SIDECAR",
    "SWAGGER_UI_SETTINGS": {"deepLinking": True, "validatorUrl": None},
    "SCHEMA_PATH_PREFIX": "/api/v1",
    "SERVE_INCLUDE_SCHEMA": False,
    "COMPONENT_SPLIT_REQUEST": True,
    # Choices stay inline: many fields are called `method` or `kind`, each with its own.
    "POSTPROCESSING_HOOKS": [],
}

LOGGING = {
    "version": 1,
    "disable_existing_loggers": False,
    "formatters": {"plain": {"format": "%(asctime)s %(levelname)s %(name)s: %(message)s"}},
    "handlers": {"console": {"class": "logging.StreamHandler", "formatter": "plain"}},
    "root": {"handlers": ["console"], "level": "WARNING"},
    "loggers": {
        "django": {"handlers": [], "level": "WARNING"},
        "django.request": {"level": "ERROR"},
        "waitress.queue": {"level": "ERROR"},
    },
}
