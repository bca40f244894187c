"""The evidence bundle, and the two commands that check records."""

import json
import os
import subprocess
import sys
from io import BytesIO, StringIO
from zipfile import ZipFile

import pytest
from django.core.management import CommandError, call_command

from acceptance.engine import evidence
from acceptance.models.campaigns import Campaign
from acceptance.models.decisions import Decision
from acceptance.models.journal import Entry
from acceptance.models.protocols import Protocol
from acceptance.services.excluding import record_exclusion
from acceptance.services.protocols import add_signature
from core import audit, files, jobs
from core.engine.digests import event_hash
from core.models.audit import AuditEvent
from core.models.jobs import Job
from tests.acceptance.builders import a_campaign, accepted_campaign, log, trials
from tests.acceptance.protocols.builders import protocol_of, supersede
from tests.core.pdfs import edited
from tests.plans.builders import approved_plan
from tests.support.sites import ROOT
from tests.support.tampering import triggers_dropped


@pytest.fixture
def bundle(api, auditor, tmp_path):
    """Downloads a protocol's bundle to a path, with some of its files changed."""

    def download(protocol, changes=None):
        content = api(auditor).get(f"protocols/{protocol.pk}/evidence/").getvalue()
        path = tmp_path / "evidence.zip"
        with ZipFile(BytesIO(content)) as source, ZipFile(path, "w") as target:
            for name in source.namelist():
                target.writestr(name, (changes or {}).get(name, bytes)(source.read(name)))
        return str(path)

    return download


def test_the_verdict_is_recomputed_without_django(protocol, bundle, manager):
    add_signature(manager, protocol, "approved")
    program = (
        "import runpy, sys; sys.modules['django'] = None;"
        "runpy.run_module('acceptance.engine.evidence', run_name='__main__')"
    )
    command = [sys.executable, "-c", program, bundle(protocol)]
    environment = {k: v for k, v in os.environ.items() if not k.startswith(("DJANGO", "PROOF"))}

    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)

    assert (done.returncode, done.stderr) == (0, "")
    assert "accept. Accepted at 1,207.68 hours, with 1 failure." in done.stdout
    assert protocol.certificate in done.stdout


def test_each_revision_has_the_evidence_of_its_own_time(protocol, bundle, capsys):
    revised = supersede(protocol)
    assert evidence.main([bundle(protocol)]) == evidence.main([bundle(revised)]) == 0
    first, second = capsys.readouterr().out.split("Protocol:")[1:]
    assert "with 1 failure" in first
    assert "with 0 failures" in second


def test_trials_and_exclusions_travel_in_the_bundle(bundle, manager):
    campaign = a_campaign(approved_plan(indicator="success_probability"))
    batch, _ = log(campaign, trials(9, 2, positions=(2, 5), description="Сбой\u2028"), trials(99))
    record_exclusion(manager, batch, "misuse", "Wrong supply", position=5)
    path = bundle(protocol_of(campaign))

    assert evidence.main([path]) == 0
    with ZipFile(path) as opened:
        actions = [json.loads(line)["action"] for line in opened.open(evidence.AUDIT)]
    assert {"plan.approved", "campaign.started", "decision.issued"} < set(actions)


@pytest.mark.parametrize(
    ("name", "old", "new", "complaint"),
    [
        (evidence.JOURNAL, b'"hours": 800', b'"hours": 80', "The protocol says accept"),
        (evidence.JOURNAL, b'"hours": 800', b'"hours": 801', "Entry 3 is not the one"),
        (evidence.PLAN, b'"A1"', b'"A1", "A2"', "plan.json is not the file"),
        (evidence.DECISION, b'"failures": 1,', b'"failures": 0,', "decision.json is not the file"),
        (evidence.AUDIT, b'"clerk"', b'"other"', "was changed"),
    ],
)
def test_a_changed_bundle_is_named(protocol, bundle, capsys, name, old, new, complaint):
    path = bundle(protocol, {name: lambda content: content.replace(old, new)})
    assert evidence.main([path]) == 1
    assert complaint in capsys.readouterr().out


def test_an_edited_or_unreadable_protocol_fails(protocol, bundle, tmp_path):
    appended = {evidence.PROTOCOL: lambda content: edited(content, appended=True)}
    assert evidence.main([bundle(protocol, appended)]) == 1
    assert evidence.main([bundle(protocol, {evidence.PROTOCOL: lambda _: b"text"})]) == 2
    assert evidence.main([str(tmp_path / "absent.zip")]) == 2


def complaints(*arguments):
    output = StringIO()
    with pytest.raises(CommandError):
        call_command("verify_records", *arguments, stdout=output)
    return output.getvalue()


def test_whole_records_pass_and_give_a_head_to_keep(protocol):
    supersede(protocol)
    output = StringIO()
    call_command("verify_records", "--head", protocol.chain_hash, stdout=output)
    assert "decisions: 2; protocols: 2" in output.getvalue()
    assert audit.head().hash in output.getvalue()
    assert "no event with the hash" in complaints("--head", "f" * 64)


@pytest.mark.parametrize(
    ("model", "change", "complaint"),
    [
        (Entry, {"hours": 5}, "(Lot 1, revision 1) says accept"),
        (Entry, {"kind": "nonsense"}, "cannot be recomputed"),
        (Decision, {"verdict": "reject"}, "says reject"),
        (Campaign, {"volume": 5}, "(Lot 1) shows accept at 5 hours"),
        (Protocol, {"number": "PR-1"}, "of acceptance_protocol was changed"),
    ],
)
def test_a_changed_row_is_named(protocol, model, change, complaint):
    with triggers_dropped():
        model.objects.update(**change)
    assert complaint in complaints()


def test_a_changed_or_missing_file_is_named(protocol):
    files.path_of(protocol.digest).write_bytes(b"other")
    files.path_of(protocol.journal_digest).unlink()
    row = f"Row {protocol.pk} of acceptance_protocol: the stored file"
    assert complaints().splitlines() == [
        f"{row} {protocol.digest} has been changed.",
        f"{row} {protocol.journal_digest} is missing.",
    ]


def test_a_chain_rewritten_whole_is_given_away_by_the_protocol(protocol):
    previous = None
    with triggers_dropped():
        for event in AuditEvent.objects.order_by("id"):
            event.actor_name, event.previous_hash = "nobody", previous or event.previous_hash
            event.hash = previous = event_hash(event.chained())
            event.save()
    assert list(audit.problems()) == []
    assert f"not the one that protocol {protocol} was issued on" in complaints()


def test_no_protocol_is_issued_on_a_changed_journal():
    accepted_campaign()
    with triggers_dropped():
        Entry.objects.update(hours=5)
    jobs.run_queued()
    assert "verify_records" in Job.objects.get(name="acceptance.protocol").error
    assert not Protocol.objects.exists()
