"""Runs on the release's code: its demo, and what the demo lacks."""

import django


def populate():
    from acceptance.journal_columns import journal_columns
    from acceptance.models.protocols import Protocol
    from acceptance.services.campaigns import start_campaign
    from acceptance.services.cards import attach_file
    from acceptance.services.drafts import Draft
    from acceptance.services.imports import import_journal
    from acceptance.services.journal import add_entries, void_entry
    from acceptance.services.protocols import add_signature
    from core import jobs
    from core.services.accounts import create_user, issue_token, update_user
    from core.tables.reader import read_table
    from qa_site import demo
    from tests.plans.builders import approved_plan

    staff = demo.populate()

    def campaign(name, plan, units=("A1",)):
        return start_campaign(staff.inspector, plan=plan, name=f"{name} (simulated)", units=units)

    def imported(name, plan, text):
        started = campaign(name, plan, ("A1", "A2", "A3"))
        import_journal(
            staff.inspector, started, read_table(text.encode(), journal_columns(started))
        )
        return started

    hours = approved_plan("sequential", acceptable=120, rejectable=60)
    header = "unit,hours,failed\n"
    imported("Undated, running", hours, f"{header}A1,40,yes\nA2,70,no\nA3,55,no")
    imported("Undated, accepted", hours, f"{header}A1,300,no\nA2,5,yes\nA3,6,yes\nA2,7,yes")
    trials = approved_plan("sequential", indicator="success_probability")
    imported("Undated trials", trials, "unit,trials,failures\nA1,10,0\nA2,12,1\nA3,60,0")

    def cycle(hours, repair):
        return [Draft(kind="run", hours=hours), Draft(kind="failure", repair_hours=repair)]

    for indicator in ("availability", "mttr", "failure_rate", "reliability"):
        stated = {"mission_hours": 10} if indicator == "reliability" else {}
        plan = approved_plan(indicator=indicator, **stated)
        for name, cycles in (("running", 1), ("decided", 40)):
            drafts = cycle(9, 0.7) * cycles
            add_entries(staff.inspector, campaign(f"{indicator}, {name}", plan), drafts, key="once")

    voided = campaign("Rejected, then accepted", hours)
    *_, failure = add_entries(staff.inspector, voided, cycle(12.5, None) * 4)
    attach_file(staff.inspector, failure, "report.txt", "Манометр Ω".encode())
    jobs.run_queued()
    rejection = Protocol.objects.get(decision__campaign=voided)
    for meaning in ("reviewed", "approved"):
        add_signature(staff.manager, rejection, meaning)
    void_entry(staff.inspector, failure, "It was the rig that failed.")
    add_entries(staff.inspector, voided, [Draft(kind="run", hours=600)])

    leaver = create_user(staff.admin, username="leaver", roles=["inspector"])
    create_user(staff.admin, username="Leaver", roles=["auditor"])
    issue_token(None, leaver, "bench")
    update_user(staff.admin, leaver, full_name="", email="", roles=leaver.roles, is_active=False)
    jobs.run_queued()


if __name__ == "__main__":
    django.setup()
    populate()
