import random

import pytest

from analyses.engine.fault_search import Case, solve


def searched(rates, minutes):
    pairs = zip(rates, minutes, strict=True)
    return solve(Case([{"failure_rate": rate, "check_minutes": time} for rate, time in pairs]))


def every_search(minutes):
    """For each possible tree, the time to find each block."""
    if len(minutes) == 1:
        return [[0]]
    return [
        [minutes[cut - 1] + time for time in before + after]
        for cut in range(1, len(minutes))
        for before in every_search(minutes[:cut])
        for after in every_search(minutes[cut:])
    ]


def test_eight_blocks():
    result = searched([40, 2, 3, 5, 5, 10, 5, 30], [2, 5, 5, 20, 5, 5, 2, 1])
    assert (result.mean_minutes, result.halving_minutes) == pytest.approx((8.45, 27.69))
    assert (result.worst_minutes, result.first_check) == (34, 1)


@pytest.mark.parametrize("seed", range(12))
def test_agrees_with_trying_every_tree_and_its_tree_finds_each_fault(seed):
    rng, count = random.Random(seed), 2 + seed % 7
    rates = [1, *(rng.randint(0, 9) for _ in range(count - 1))]
    minutes = [rng.randint(0, 9) for _ in range(count)]
    result = searched(rates, minutes)

    def mean(times):
        return sum(rate * time for rate, time in zip(rates, times, strict=True)) / sum(rates)

    checks, walked = {(one.first, one.last): one.block for one in result.tree}, []
    for failed in range(1, count + 1):
        first, last, spent = 1, count, 0
        while first < last:
            block = checks[first, last]
            spent += minutes[block - 1]
            first, last = (first, block) if failed <= block else (block + 1, last)
        walked.append(spent)
    assert result.mean_minutes == pytest.approx(min(map(mean, every_search(minutes))))
    assert [block.minutes for block in result.blocks] == walked
    assert (result.mean_minutes, result.worst_minutes) == pytest.approx((mean(walked), max(walked)))


@pytest.mark.parametrize(("count", "first"), [(3, 1), (6, 2), (7, 3), (11, 4)])
def test_of_equally_good_checks_the_earliest_is_taken_despite_rounding(count, first):
    result = searched([0.1] * count, [0.7] * (count - 1) + [None])
    assert result.first_check == first
    assert result.mean_minutes == pytest.approx(result.halving_minutes)
