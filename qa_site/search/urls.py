from django.urls import path

from qa_site.search.api import SearchView, SerialView
from qa_site.search.views import SearchPage, SerialPage

pages = [
    path("search/", SearchPage.as_view(), name="search"),
    path("serials/", SerialPage.as_view(), name="serial-history"),
]
api = [
    path("search/", SearchView.as_view(), name="search"),
    path("serials/", SerialView.as_view(), name="serial-history"),
]
