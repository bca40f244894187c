from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import estimation_volume

GROUP = Group(35, _("How much testing will an estimate take?"), [estimation_volume.METHOD])
