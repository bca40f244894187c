from typing import Any

from django.http.response import HttpResponseBase
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers, viewsets
from rest_framework.request import Request
from rest_framework.response import Response

from acceptance.queries.public_check import Standing, check_code, check_file
from acceptance.views.public_check import turned_away


class PublicQuestionSerializer(serializers.Serializer):
    code = serializers.CharField(required=False, max_length=40, help_text="As printed on page 1.")
    file = serializers.FileField(required=False, help_text="The PDF. It is preferred to a code.")

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if not attrs:
            raise serializers.ValidationError({"file": _("Send the PDF, or its code.")})
        return attrs


class PublicAnswerSerializer(serializers.Serializer):
    genuine = serializers.BooleanField(
        allow_null=True, help_text="This site issued exactly this file. Null for a code alone."
    )
    in_force = serializers.BooleanField(help_text="It is known, and not replaced or withdrawn.")
    standing = serializers.ChoiceField(Standing.choices, help_text="The same in more detail.")
    message = serializers.CharField(help_text="The same in a sentence.")


class PublicCheck(viewsets.ViewSet):
    authentication_classes = ()
    permission_classes = ()

    @extend_schema(request=PublicQuestionSerializer, responses={200: PublicAnswerSerializer})
    def create(self, request: Request) -> HttpResponseBase:
        """Is a protocol genuine and in force? Needs no token. Answers 429 over the rate limit."""
        if refused := turned_away(request._request):
            return refused
        question = PublicQuestionSerializer(data=request.data)
        question.is_valid(raise_exception=True)
        file, code = map(question.validated_data.get, ("file", "code"))
        answer = check_file(file.read()) if file else check_code(code)
        return Response(PublicAnswerSerializer(answer).data)
