from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import factorial, margin_test, tolerance

GROUP = Group(
    30,
    _("Will it work as parts and conditions vary?"),
    [tolerance.METHOD, margin_test.METHOD, factorial.METHOD],
)
