"""The share of defectives in what a supplier delivers, from the samples of many lots."""

from dataclasses import dataclass

from scipy.special import betaincinv

from inspection.engine.watching.capability import CONFIDENCE, Bounded


@dataclass(frozen=True)
class Totals:
    """Sums over lots, each with n units inspected and d defective: 1, n, d, n², d² and n d."""

    lots: int = 0
    units: float = 0
    defectives: float = 0
    units_squared: float = 0
    defectives_squared: float = 0
    products: float = 0


def share_defective(totals: Totals) -> Bounded | None:
    """Clopper-Pearson bounds, which widen when lots differ by more than chance.

    Units of one lot are then alike, and count as fewer: Korn and Graubard's effective sample size.
    """
    if not totals.units:
        return None
    share, tail = totals.defectives / totals.units, (1 - CONFIDENCE) / 2
    units = totals.units / _design_effect(totals, share)
    found = share * units
    lower = betaincinv(found, units - found + 1, tail) if share > 0 else 0
    upper = betaincinv(found + 1, units - found, 1 - tail) if share < 1 else 1
    return Bounded(share, float(lower), float(upper))


def _design_effect(totals: Totals, share: float) -> float:
    lots = totals.lots
    if lots < 2 or not 0 < share < 1:
        return 1
    scatter = totals.defectives_squared - 2 * share * totals.products
    scatter += share**2 * totals.units_squared
    ratio = scatter * lots / (lots - 1) / (totals.units * share * (1 - share))
    # At worst, all the units of a lot are alike.
    return max(1, min(ratio, totals.units_squared / totals.units))
