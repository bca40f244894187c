from django.urls import URLPattern, path

from qa_site.search import views

pages = [
    path("search/", views.SearchPage.as_view(), name="search"),
    path("serials/", views.SerialPage.as_view(), name="serial-history"),
]
api: list[URLPattern] = []
