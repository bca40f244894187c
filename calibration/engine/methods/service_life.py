"""A first interval from the weakest part's service life (Zhadnov's alternative to RMG 74-2004).

Life is normal with coefficient of variation v, so a life stated at one survival chance converts to
another by life·(1 - v·Φ⁻¹(γ)) / (1 - v·Φ⁻¹(γ stated)). The interval is a share of that.
"""

from collections.abc import Sequence

import numpy as np
from scipy.special import ndtri

from calibration.engine.checks import (
    require_not_negative,
    require_positive,
    require_probability,
    require_share,
)
from calibration.engine.history import History
from calibration.engine.result import IntervalResult, Table, no_interval
from core.engine.errors import InputError
from core.engine.numbers import number, percent
from core.engine.text import gettext as _


def service_life(
    history: History,
    *,
    life_hours: float | Sequence[float],
    life_gamma: float | Sequence[float],
    gamma: float = 0.98,
    share: float = 0.9,
    variation: float = 0.15,
    use_factor: float = 1,
) -> IntervalResult:
    """For several parts, list their lives, with one `life_gamma` for all or one each."""
    require_probability(gamma=gamma)
    require_share(share=share, use_factor=use_factor)
    require_not_negative(variation=variation)
    parts = _parts(life_hours, life_gamma)
    if variation * ndtri(max(gamma, *(stated for _life, stated in parts))) >= 1:
        return no_interval(_("With so wide a variation, no life is reached with that chance."))
    lives = [
        float(life * (1 - variation * ndtri(gamma)) / (1 - variation * ndtri(stated)))
        for life, stated in parts
    ]
    hours = share * min(lives)
    table = Table(
        _("Service life of each part, in operating hours"),
        (_("Part"), _("Stated life"), _("At chance"), _("Life at %s") % percent(gamma, 8)),
        tuple(
            (str(part), number(life), percent(stated, 8), number(converted))
            for part, ((life, stated), converted) in enumerate(zip(parts, lives, strict=True), 1)
        ),
    )
    return IntervalResult(
        interval_days=hours / 24 / use_factor,
        assumptions=(
            _("The instrument stays in tolerance until its weakest part wears out."),
            _("Each part's life is normal. No calibration record is used."),
        ),
        details={"interval_hours": hours, "weakest_life_hours": min(lives)},
        tables=(table,),
    )


def _parts(
    life_hours: float | Sequence[float], life_gamma: float | Sequence[float]
) -> list[tuple[float, float]]:
    lives, gammas = np.atleast_1d(life_hours).tolist(), np.atleast_1d(life_gamma).tolist()
    if not lives:
        raise InputError("life_hours", _("Give the life of at least one part."))
    if len(gammas) == 1:
        gammas *= len(lives)
    if len(gammas) != len(lives):
        raise InputError("life_gamma", _("Give one chance for all parts, or one for each."))
    for life, stated in zip(lives, gammas, strict=True):
        require_positive(life_hours=life)
        require_probability(life_gamma=stated)
    return list(zip(lives, gammas, strict=True))
