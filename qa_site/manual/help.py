"""Which part of the manual explains a page."""

from functools import lru_cache

from django.urls import ResolverMatch

from qa_site.manual.library import address_of, chapter

# A route takes the entry with the longest start of its name, so `lot-release` before `lot`.
BY_ROUTE = {
    "home": "walkthrough",
    "setup": "walkthrough",
    "login": "roles/admin#accounts",
    "account": "roles/admin#tokens",
    "user": "roles/admin#accounts",
    "token": "roles/admin#tokens",
    "job": "roles/admin#health",
    "site": "roles/admin#settings",
    "notice": "roles/admin#notices",
    "api": "api",
    "dashboard": "roles/manager#the-plant",
    "dashboard-concern": "roles/manager#what-needs-you",
    "search": "roles/auditor#search",
    "serial": "roles/auditor#search",
    "history": "roles/auditor#history",
    "audit": "roles/auditor#history",
    "chain": "roles/auditor#check-the-whole-site",
    "upload": "import#on-a-page",
    "type": "roles/engineer#instrument-types",
    "requirement": "methods/plans#requirements",
    "plan": "roles/engineer#from-requirement-to-plan",
    "plan-detail": "roles/engineer#reading-a-plan",
    "plan-reach": "methods/plans#what-can-i-show",
    "system": "methods/systems",
    "system-pool": "methods/systems#short-cuts-for-serial-production",
    "campaign": "roles/inspector#start-a-campaign",
    "campaign-detail": "roles/inspector#log-entries",
    "campaign-log": "roles/inspector#log-entries",
    "campaign-shift": "roles/inspector#log-a-shift",
    "campaign-import": "import#journals",
    "campaign-journal": "roles/inspector#corrections",
    "campaign-confirm": "roles/inspector#a-pending-verdict",
    "campaign-order": "roles/inspector#a-pending-verdict",
    "campaign-edit": "roles/inspector#corrections",
    "campaign-correct": "roles/inspector#corrections",
    "campaign-by-unit": "roles/inspector#log-entries",
    "campaign-withdraw": "roles/inspector#log-entries",
    "campaign-cancel": "roles/inspector#the-end",
    "campaign-close": "roles/inspector#the-end",
    "campaign-outdated": "methods/verdicts#decisions-and-revisions",
    "campaign-revise": "methods/verdicts#decisions-and-revisions",
    "campaign-insight": "methods/estimates#forecast-and-checks",
    "campaign-parts": "methods/systems#the-campaign",
    "campaign-fit": "methods/life#where-the-data-come-from",
    "entry": "roles/inspector#corrections",
    "action": "roles/inspector#failure-cards",
    "failure": "roles/inspector#failure-cards",
    "failure-exclude": "roles/manager#exclusions",
    "exclusion": "roles/manager#exclusions",
    "protocol": "records#protocols",
    "protocol-list": "roles/auditor#find-a-protocol",
    "protocol-sign": "roles/manager#signing",
    "protocol-send-back": "roles/manager#signing",
    "protocol-answer": "roles/manager#signing",
    "protocol-verify": "roles/auditor#check-a-copy-that-you-hold",
    "public-check": "records#the-public-check",
    "recall": "doubts",
    "finding": "doubts#ruling",
    "lot": "lots",
    "lot-change": "lots#corrections",
    "supplier-rename": "lots#corrections",
    "supplier-merge": "lots#corrections",
    "lot-release": "lots#release",
    "lot-withdraw": "lots#release",
    "lot-dispose": "lots#dispositions",
    "inspection-plan": "inspection#plans",
    "inspection-detail": "inspection#entering-results",
    "inspection-draw": "inspection#the-sample",
    "inspection-records": "stations",
    "inspection-close": "inspection#the-verdict",
    "inspection-confirm": "inspection#the-verdict",
    "inspection-enter": "inspection#entering-results",
    "inspection-grid": "inspection#entering-results",
    "inspection-import": "inspection#entering-results",
    "inspection-results": "inspection#entering-results",
    "result": "inspection#entering-results",
    "supplier-action": "inspection#switching",
    "series": "inspection#switching",
    "control-chart": "methods/sampling#control-charts",
    "supplier": "methods/sampling#a-suppliers-ppm",
    "instrument-import": "calibration#move-a-spreadsheet-in",
    "instrument-calibrate": "calibration#enter-readings",
    "instrument-log": "calibration#records-of-one-value",
    "instrument-move": "calibration#due-dates",
    "instrument-interval": "calibration#due-dates",
    "calibration-import": "calibration#move-a-spreadsheet-in",
    "calibration-due": "calibration#due-dates",
    "calibration-detail": "calibration#certificates",
    "readings": "calibration#enter-readings",
    "worksheet": "calibration#enter-readings",
    "procedure": "calibration#procedures",
    "type-limits": "calibration#records-of-one-value",
    "type-calibration": "calibration#set-an-interval",
    "type-interval": "calibration#set-an-interval",
    "study": "calibration#set-an-interval",
    "study-create": "methods/calibration",
    "study-detail": "methods/calibration#the-result",
    "month-series": "calibration#set-an-interval",
    "interval": "calibration#review-intervals-from-earlier-rules",
    "workload": "methods/analyses#the-laboratorys-workload",
    "analysis-requirement": "methods/analyses#starting-a-requirement",
}
# Otherwise, that of the app in which its view lies.
BY_APP = {
    "core": "roles/auditor",
    "plans": "roles/engineer",
    "calibration": "calibration",
    "acceptance": "roles/inspector",
    "inspection": "inspection",
    "analyses": "methods/analyses",
    "qa_site": "walkthrough",
}
_ON_ANALYSES = ("methods/analyses", "methods/life", "methods/design-aids", "methods/measurement")


def help_address(match: ResolverMatch, method: str = "") -> str:
    """`method` is that of the analysis on the page, which has a section of its own."""
    return _address(match.view_name, match.func.__module__.partition(".")[0], method)


@lru_cache(maxsize=1024)
def _address(route: str, app: str, method: str) -> str:
    if app == "analyses" and (own := _section_on(method, _ON_ANALYSES)):
        return address_of(own)
    words = route.replace(":", "-").split("-")
    starts = ("-".join(words[:count]) for count in range(len(words), 0, -1))
    named = next((BY_ROUTE[start] for start in starts if start in BY_ROUTE), None)
    return address_of(named or BY_APP.get(app, BY_APP["qa_site"]))


def _section_on(method: str, topics: tuple[str, ...]) -> str | None:
    anchors = {method, method.replace("_", "-")} if method else set()
    found = (f"{topic}#{a}" for topic in topics for a in anchors if a in chapter(topic).anchors)
    return next(found, None)
