from django.urls import path
from rest_framework.routers import SimpleRouter

from acceptance.views.type_record import TypeRecord

pages = [path("types/<int:pk>/record/", TypeRecord.as_view(), name="type-record")]

router = SimpleRouter()
