from django.urls import URLPattern, path

from qa_site.manual import views

pages = [
    path("manual/", views.contents, name="manual"),
    path("manual/images/<picture>", views.picture, name="manual-picture"),
    path("manual/<path:topic>/", views.chapter, name="manual-chapter"),
]
api: list[URLPattern] = []
