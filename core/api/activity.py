"""What the site has done: its audit trail, its jobs and its notices."""

from django.db.models import QuerySet
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.decorators import action
from rest_framework.request import Request
from rest_framework.response import Response

from core.api.kit import Collection, ModelSerializer
from core.engine.digests import CHAINED_FIELDS
from core.history.telling import told_events
from core.models.audit import AuditEvent
from core.models.jobs import Job
from core.models.notices import Notice
from core.roles import Action
from core.services.jobs import retry_job
from core.views.audit import AuditFilter
from core.views.filters import IdFilter


class AuditEventSerializer(ModelSerializer):
    actor_id = serializers.IntegerField(allow_null=True, help_text="Null for the system.")
    sentence = serializers.CharField(source="told.sentence", help_text="Not part of the hash.")

    class Meta:
        model = AuditEvent
        fields = [*CHAINED_FIELDS, "hash", "sentence"]


class AuditEventFilter(AuditFilter):
    class Meta:
        model = AuditEvent
        fields = ["action", "actor_name", "subject_type"]

    subject_id = IdFilter()


class AuditEvents(Collection):
    queryset = told_events().defer(None)
    serializer_class = AuditEventSerializer
    filterset_class = AuditEventFilter
    search_fields = ("actor_name", "action", "subject_label")
    requires = {"*": Action.READ_AUDIT_TRAIL}


class JobSerializer(ModelSerializer):
    class Meta:
        model = Job
        fields = [
            "id", "name", "subject_id", "status", "progress", "error", "attempts", "created_at",
            "not_before", "finished_at",
        ]  # fmt: skip


class Jobs(Collection):
    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_fields = ("name", "status")
    requires = {"*": Action.RUN_SITE}

    @extend_schema(request=None)
    @action(detail=True, methods=["post"])
    def retry(self, request: Request, pk: str) -> Response:
        """Queue a failed job again."""
        return self.answer(retry_job(self.actor, self.get_object()))


class NoticeSerializer(ModelSerializer):
    class Meta:
        model = Notice
        fields = ["id", "role", "subject", "body", "url", "created_at"]


class Notices(Collection):
    """The notices for the caller's roles."""

    serializer_class = NoticeSerializer

    def get_queryset(self) -> QuerySet[Notice]:
        return Notice.objects.filter(role__in=getattr(self.request.user, "roles", []))
