"""A plain event simulation, which shares nothing with the Markov solver."""

import random
from collections import Counter


def time_shares(start, moves, events, seed):
    """The share of time in each state. `moves(state)` gives (target, rate); the soonest wins."""
    draw, state, spent = random.Random(seed).expovariate, start, Counter()
    for _ in range(events):
        wait, target = min((draw(rate), target) for target, rate in moves(state) if rate)
        spent[state] += wait
        state = target
    return {state: hours / spent.total() for state, hours in spent.items()}
