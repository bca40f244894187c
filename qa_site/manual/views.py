"""The manual needs no login: it is also for those who cannot log in, and holds no records."""

from django.contrib.auth.decorators import login_not_required
from django.http import FileResponse, Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.cache import cache_control
from django.views.decorators.http import require_safe

from qa_site.manual import library


@login_not_required
@require_safe
def contents(request: HttpRequest) -> HttpResponse:
    words = request.GET.get("q", "").strip()
    context = {"parts": _parts(), "words": words, "hits": library.search(words)}
    return render(request, "manual/contents.html", context)


@login_not_required
@require_safe
def chapter(request: HttpRequest, topic: str) -> HttpResponse:
    if topic not in library.topics():
        raise Http404
    context = {"parts": _parts(), "topic": topic, "chapter": library.chapter(topic)}
    return render(request, "manual/chapter.html", context)


@login_not_required
@require_safe
@cache_control(max_age=3600)
def picture(request: HttpRequest, picture: str) -> FileResponse:
    if picture not in library.pictures():
        raise Http404
    return FileResponse(library.pictures()[picture].open("rb"))


def _parts() -> list[tuple[str, list[tuple[str, str]]]]:
    return [
        (label, [(topic, library.chapter(topic).title) for topic in topics])
        for label, topics in library.contents()
    ]
