from django.urls import path
from rest_framework.routers import SimpleRouter

from inspection.api.charts import ControlCharts
from inspection.api.suppliers import Suppliers
from inspection.views.charts import BaselineCreate, ChartDetail, ChartList
from inspection.views.suppliers import SupplierDetail, SupplierList, SupplierMerge, SupplierRename

pages = [
    path("control-charts/", ChartList.as_view(), name="control-chart-list"),
    path("control-charts/<int:pk>/", ChartDetail.as_view(), name="control-chart-detail"),
    path(
        "control-charts/<int:pk>/baseline/", BaselineCreate.as_view(), name="control-chart-baseline"
    ),
    path("suppliers/", SupplierList.as_view(), name="supplier-list"),
    path("suppliers/<int:pk>/", SupplierDetail.as_view(), name="supplier-detail"),
    path("suppliers/<int:pk>/rename/", SupplierRename.as_view(), name="supplier-rename"),
    path("suppliers/<int:pk>/merge/", SupplierMerge.as_view(), name="supplier-merge"),
]

router = SimpleRouter()
router.register("control-charts", ControlCharts, basename="control-chart")
router.register("suppliers", Suppliers, basename="supplier")
