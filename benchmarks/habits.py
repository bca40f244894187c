"""The risks of the first decision issued, for each way of keeping a journal.

    python -m benchmarks.habits [--campaigns N]

True histories under the sequential plan for an MTBF of 2,000 h against 1,000 h, both risks 0.1, are
typed in as people do. "Changed" counts first decisions that differ from the true history's, and
"none" the campaigns that are left without a verdict because their order is lost.
"""

import argparse
import math

from tests.acceptance.engine.habits import HABITS, plan, simulate

UNITS = (1, 5, 30)


def row(habit: str, campaigns: int) -> list[str]:
    cells = []
    for units in UNITS:
        good, bad = (simulate(habit, units, mtbf, campaigns) for mtbf in (2000, 1000))
        producer = sum(n for (_true, first), n in good.items() if first == "reject") / campaigns
        consumer = sum(n for (_true, first), n in bad.items() if first == "accept") / campaigns
        both = (good + bad).items()
        changed = sum(n for (true, first), n in both if first not in (true, "continue"))
        none = sum(n for (_true, first), n in both if first == "continue")
        shares = f"changed {changed / campaigns / 2:.1%}, none {none / campaigns / 2:.0%}"
        cells.append(f"{producer:.3f} / {consumer:.3f} ({shares})")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--campaigns", type=int, default=1000, help="for each level, in each cell")
    campaigns, risks = parser.parse_args().campaigns, plan().true_risks
    error = math.sqrt(0.1 * 0.9 / campaigns)
    print(f"Producer's / consumer's risk. The plan's: {risks.producer:.3f} / {risks.consumer:.3f}.")
    print(f"Standard error: {error:.3f}.\n")
    print("| habit |", " | ".join(f"{units} unit(s)" for units in UNITS), "|")
    print("|---" * (len(UNITS) + 1) + "|")
    for habit in HABITS:
        print(f"| {habit} |", " | ".join(row(habit, campaigns)), "|", flush=True)


if __name__ == "__main__":
    main()
