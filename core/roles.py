"""Who may do what. Pages, API and services all ask this one table."""

from collections.abc import Collection
from enum import Enum
from typing import Protocol

from django.core.exceptions import PermissionDenied
from django.db.models import TextChoices
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _


class RoleHolder(Protocol):
    @property
    def is_active(self) -> bool: ...

    @property
    def roles(self) -> Collection[str]: ...


class Role(TextChoices):
    ENGINEER = "engineer", _("Engineer")
    INSPECTOR = "inspector", _("Inspector")
    MANAGER = "manager", _("Manager")
    AUDITOR = "auditor", _("Auditor")
    ADMIN = "admin", _("Admin")


class Action(Enum):
    READ = "read"
    KEEP_OWN_ACCOUNT = "keep_own_account"
    REGISTER_TYPE = "register_type"
    STATE_REQUIREMENT = "state_requirement"
    DESIGN_PLAN = "design_plan"
    APPROVE_PLAN = "approve_plan"
    MODEL_SYSTEM = "model_system"
    RUN_ANALYSIS = "run_analysis"
    START_CAMPAIGN = "start_campaign"
    LOG_ENTRY = "log_entry"
    CLOSE_CAMPAIGN = "close_campaign"
    DESCRIBE_FAILURE = "describe_failure"
    FOLLOW_UP_ACTION = "follow_up_action"
    PROPOSE_EXCLUSION = "propose_exclusion"
    AGREE_EXCLUSION = "agree_exclusion"
    SIGN_PROTOCOL = "sign_protocol"
    ANSWER_SENT_BACK = "answer_sent_back"
    CONFIRM_RECORD = "confirm_record"
    REVISE_DECISION = "revise_decision"
    REGISTER_LOT = "register_lot"
    RELEASE_LOT = "release_lot"
    DISPOSE_OF_LOT = "dispose_of_lot"
    INSPECT_LOT = "inspect_lot"
    APPROVE_SWITCHING = "approve_switching"
    RECORD_CORRECTIVE_ACTION = "record_corrective_action"
    SET_BASELINE = "set_baseline"
    JUDGE_DOUBT = "judge_doubt"
    KEEP_REGISTER = "keep_register"
    LOG_CALIBRATION = "log_calibration"
    WRITE_PROCEDURE = "write_procedure"
    APPROVE_PROCEDURE = "approve_procedure"
    STUDY_INTERVAL = "study_interval"
    APPROVE_INTERVAL = "approve_interval"
    READ_AUDIT_TRAIL = "read_audit_trail"
    READ_ACCOUNTS = "read_accounts"
    MANAGE_ACCOUNTS = "manage_accounts"
    RUN_SITE = "run_site"


ALLOWED: dict[Action, tuple[Role, ...]] = {
    Action.READ: tuple(Role),
    Action.KEEP_OWN_ACCOUNT: tuple(Role),
    Action.REGISTER_TYPE: (Role.ENGINEER,),
    Action.STATE_REQUIREMENT: (Role.ENGINEER,),
    Action.DESIGN_PLAN: (Role.ENGINEER,),
    Action.APPROVE_PLAN: (Role.MANAGER,),
    Action.MODEL_SYSTEM: (Role.ENGINEER,),
    Action.RUN_ANALYSIS: (Role.ENGINEER,),
    Action.START_CAMPAIGN: (Role.INSPECTOR, Role.ENGINEER),
    Action.LOG_ENTRY: (Role.INSPECTOR,),
    Action.CLOSE_CAMPAIGN: (Role.INSPECTOR, Role.ENGINEER, Role.MANAGER),
    Action.DESCRIBE_FAILURE: (Role.INSPECTOR, Role.ENGINEER),
    Action.FOLLOW_UP_ACTION: (Role.INSPECTOR, Role.ENGINEER, Role.MANAGER),
    Action.PROPOSE_EXCLUSION: (Role.INSPECTOR, Role.ENGINEER, Role.MANAGER),
    Action.AGREE_EXCLUSION: (Role.MANAGER,),
    Action.SIGN_PROTOCOL: (Role.MANAGER,),
    Action.ANSWER_SENT_BACK: (Role.INSPECTOR, Role.ENGINEER),
    Action.CONFIRM_RECORD: (Role.INSPECTOR, Role.MANAGER),
    Action.REVISE_DECISION: (Role.MANAGER,),
    Action.REGISTER_LOT: (Role.INSPECTOR, Role.ENGINEER),
    Action.RELEASE_LOT: (Role.MANAGER,),
    Action.DISPOSE_OF_LOT: (Role.MANAGER,),
    Action.INSPECT_LOT: (Role.INSPECTOR,),
    Action.APPROVE_SWITCHING: (Role.MANAGER,),
    Action.RECORD_CORRECTIVE_ACTION: (Role.ENGINEER, Role.MANAGER),
    Action.SET_BASELINE: (Role.ENGINEER,),
    Action.JUDGE_DOUBT: (Role.MANAGER,),
    Action.KEEP_REGISTER: (Role.INSPECTOR, Role.ENGINEER),
    Action.LOG_CALIBRATION: (Role.INSPECTOR,),
    Action.WRITE_PROCEDURE: (Role.ENGINEER,),
    Action.APPROVE_PROCEDURE: (Role.MANAGER,),
    Action.STUDY_INTERVAL: (Role.ENGINEER,),
    Action.APPROVE_INTERVAL: (Role.MANAGER,),
    Action.READ_AUDIT_TRAIL: (Role.MANAGER, Role.AUDITOR, Role.ADMIN),
    Action.READ_ACCOUNTS: (Role.AUDITOR, Role.ADMIN),
    Action.MANAGE_ACCOUNTS: (Role.ADMIN,),
    Action.RUN_SITE: (Role.ADMIN,),
}


def may(user: RoleHolder, action: Action) -> bool:
    return user.is_active and any(role in user.roles for role in ALLOWED[action])


def require(user: RoleHolder, action: Action) -> None:
    if not may(user, action):
        roles = gettext(" or ").join(str(role.label).lower() for role in ALLOWED[action])
        raise PermissionDenied(gettext("This needs the role of %(roles)s.") % {"roles": roles})
