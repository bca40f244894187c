"""Runs under GTC's or suncal's Python, for `benchmarks.measurement`."""

import json
import math
import sys
import time
from typing import Any

Case = dict[str, Any]


def gtc_budget(case: Case) -> dict[str, float]:
    from GTC import reporting, type_a, type_b, ureal

    shapes = {
        "rectangular": type_b.uniform,
        "triangular": type_b.triangular,
        "u_shaped": type_b.u_shaped,
        "resolution": lambda step: type_b.uniform(step / 2),
    }

    def quantity(part: Case) -> Any:
        if "readings" in part:
            return type_a.estimate(part["readings"])
        u = (
            part["value"] / part["k"]
            if "k" in part
            else shapes[part["distribution"]](part["value"])
        )
        return ureal(0, u, part["dof"] or math.inf)

    total: Any = sum(part["sensitivity"] * quantity(part) for part in case["components"])
    whole = total.df if math.isinf(total.df) else math.floor(total.df + 1e-9)
    k = reporting.k_factor(whole, 100 * case["coverage"])
    return {"combined": total.u, "dof": total.df, "expanded": k * total.u}


def suncal_budget(case: Case) -> dict[str, float]:
    """Its k rests on fractional degrees of freedom, so that is timed but not compared."""
    import suncal

    parts = case["components"]
    terms = (f"({part['sensitivity']!r})*x{place}" for place, part in enumerate(parts))
    model = suncal.Model("f = " + " + ".join(terms))
    for place, part in enumerate(parts):
        variable = model.var(f"x{place}").measure(part.get("readings", 0))
        if "readings" not in part:
            shape = {"rectangular": "uniform", "u_shaped": "arcsine"}.get(part["distribution"])
            size = {"unc": part["value"], "k": part["k"]} if "k" in part else {"a": part["value"]}
            variable.typeb(shape or part["distribution"], degf=part["dof"] or math.inf, **size)
    found = model.calculate_gum()
    found.expand("f", conf=case["coverage"])
    return {"combined": float(found.uncertainty["f"]), "dof": float(found.degf["f"])}


def suncal_risk(case: Case) -> dict[str, float]:
    from scipy import stats
    from suncal import risk

    limit, noise = case["limit"], case["uncertainty"] / 2
    test = case["in_tolerance"], limit / case["uncertainty"], case["acceptance_limit"] / limit
    return {
        "false_accept": risk.PFA_norm(*test),
        "false_reject": risk.PFR_norm(*test),
        "false_accept_given_accepted": risk.PFA_norm_conditional(*test),
        "specific_risk": risk.specific_risk(stats.norm(case["error"], noise), -limit, limit)[1],
    }


def main() -> None:
    asked = json.load(sys.stdin)
    work, answers = globals()[asked["work"]], []
    work(asked["cases"][0])  # imports are not timed
    for case in asked["cases"]:
        started = time.process_time()
        figures = work(case)
        answers.append({"seconds": time.process_time() - started, "figures": figures})
    print(json.dumps(answers))


if __name__ == "__main__":
    main()
