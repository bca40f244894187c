from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, JsonResponse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_safe

from core.db.health import write_problem


@login_not_required
@never_cache
@require_safe
def healthz(request: HttpRequest) -> JsonResponse:
    """200 while entries can be saved. That takes the database alone: jobs wait in it."""
    problem = write_problem()
    return JsonResponse({"status": problem or "ok"}, status=503 if problem else 200)
