from django.utils.translation import gettext_lazy as _

from analyses.kit.method import Group
from analyses.methods import accelerated_life, growth, life_fit

GROUP = Group(
    10,
    _("What do the failures so far tell?"),
    [life_fit.METHOD, accelerated_life.METHOD, growth.METHOD],
)
