from django.urls import path
from rest_framework.routers import SimpleRouter

from core.api.accounts import Tokens, Users
from core.api.activity import AuditEvents, Jobs, Notices
from core.api.notices import Unread
from core.api.profile import Logo, Settings
from core.views import accounts, audit, jobs, login, notices, profile, uploads

pages = [
    path("login/", login.Login.as_view(), name="login"),
    path("logout/", login.Logout.as_view(), name="logout"),
    path("setup/", login.Setup.as_view(), name="setup"),
    path("account/", accounts.Account.as_view(), name="account"),
    path("account/password/", accounts.OwnPassword.as_view(), name="account-password"),
    path("users/", accounts.UserList.as_view(), name="user-list"),
    path("users/new/", accounts.UserCreate.as_view(), name="user-create"),
    path("users/<int:pk>/", accounts.UserDetail.as_view(), name="user-detail"),
    path("users/<int:pk>/change/", accounts.UserChange.as_view(), name="user-change"),
    path("users/<int:pk>/password/", accounts.UserPassword.as_view(), name="user-password"),
    path("users/<int:pk>/unlock/", accounts.UserUnlock.as_view(), name="user-unlock"),
    path("users/<int:pk>/tokens/new/", accounts.TokenCreate.as_view(), name="token-create"),
    path("tokens/", accounts.TokenList.as_view(), name="token-list"),
    path("tokens/<int:pk>/revoke/", accounts.TokenRevoke.as_view(), name="token-revoke"),
    path("audit/", audit.AuditList.as_view(), name="audit-list"),
    path("audit/<int:pk>/", audit.AuditDetail.as_view(), name="audit-detail"),
    path("jobs/", jobs.JobList.as_view(), name="job-list"),
    path("jobs/<int:pk>/progress/", jobs.JobProgress.as_view(), name="job-progress"),
    path("jobs/<int:pk>/retry/", jobs.JobRetry.as_view(), name="job-retry"),
    path("uploads/<int:pk>/", uploads.UploadDetail.as_view(), name="upload-detail"),
    path("notices/", notices.NoticeList.as_view(), name="notice-list"),
    path("notices/read/", notices.NoticesRead.as_view(), name="notice-read"),
    path("settings/", profile.Settings.as_view(), name="site-settings"),
]

router = SimpleRouter()
router.register("users", Users, "user")
router.register("tokens", Tokens, "token")
router.register("audit-events", AuditEvents, "audit")
router.register("jobs", Jobs, "job")
router.register("notices", Notices, "notice")
api = [
    path("notices/unread/", Unread.as_view(), name="notice-unread"),
    path("settings/", Settings.as_view(), name="site-settings"),
    path("settings/logo/", Logo.as_view(), name="site-logo"),
    *router.urls,
]
