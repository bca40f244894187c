"""Which units of a lot to draw."""

import hashlib


def draw_units(lot_size: int, sample_size: int, seed: int | str) -> list[int]:
    """Positions from 1 to `lot_size`, at random without repeats, in the order of drawing.

    A Fisher-Yates shuffle whose i-th number is SHA-256 of "seed:i". So an auditor can repeat it in
    any language, and a larger sample with the same seed starts with the smaller one.
    """
    moved: dict[int, int] = {}
    drawn = []
    for turn in range(min(sample_size, lot_size)):
        chance = int.from_bytes(hashlib.sha256(f"{seed}:{turn}".encode()).digest())
        place = turn + chance % (lot_size - turn)
        drawn.append(moved.get(place, place) + 1)
        moved[place] = moved.get(turn, turn)
    return drawn
