"""Candidate ways to draw the noise (probability 0.1), each written plainly on the vector type."""

from functools import partial
from typing import Any

import numba
import numpy as np

from benchmarks.timing import Work, print_machine, race, report
from bms_mesa.arrays import Words
from bms_mesa.fast.draws import NEXT_PLACE
from bms_mesa.fast.lanes import WIDTH, Lanes, any_set, load, splat, store
from bms_mesa.machine.compiler import piece
from bms_mesa.machine.streams import splitmix
from bms_mesa.rules.randomness import threshold

VECTORS, KEPT = 100_000, 4096
LOW = 0xFFFFFFFF


@piece
def rotate(x: Lanes, bits: int) -> Lanes:
    return (x << bits) | (x >> (64 - bits))


@piece
def compare(below: Lanes, level: Lanes, drawn: Lanes, limit: int, digit: int) -> Any:
    wanted = splat((limit << (16 + digit)) >> 63)
    return below | (level & wanted & ~drawn), level & ~(wanted ^ drawn)


@piece
def whole_splitmix(key: Lanes, limit: int) -> Lanes:
    """Two 32-bit draws from each output; a subtraction's borrow is the comparison."""
    below = splat(0)
    for index in range(32):
        drawn, minus = splitmix(key, index), -(limit >> 16)
        below = below << 2 | ((drawn & LOW) + minus) >> 63 << 1 | ((drawn >> 32) + minus) >> 63
    return below


@piece
def sliced_splitmix(key: Lanes, limit: int) -> Lanes:
    below, level, digit = splat(0), splat(-1), 0
    while digit < 48 and any_set(level):
        for _ in range(4):
            below, level = compare(below, level, splitmix(key, digit), limit, digit)
            digit += 1
    return below


@piece
def sliced_xoshiro(key: Lanes, limit: int) -> Lanes:
    """xoshiro256++, seeded for each place by SplitMix64."""
    a, b, c, d = splitmix(key, 0), splitmix(key, 1), splitmix(key, 2), splitmix(key, 3)
    below, level, digit = splat(0), splat(-1), 0
    while digit < 48 and any_set(level):
        for _ in range(4):
            below, level = compare(below, level, rotate(a + d, 23) + a, limit, digit)
            a, b, c, d = a ^ d ^ b, b ^ c ^ a, c ^ a ^ (b << 17), rotate(d ^ b, 45)
            digit += 1
    return below


@piece
def philox(counter: Lanes, index: int) -> Any:
    """Philox4x32-10 with a zero key: two 64-bit outputs."""
    a, b, c, d = counter & LOW, counter >> 32, splat(index), splat(0)
    for turn in range(10):
        first, second = (a & LOW) * 0xD2511F53, (c & LOW) * 0xCD9E8D57
        a, b = (second >> 32) ^ b ^ (turn * 0x9E3779B9 & LOW), second
        c, d = (first >> 32) ^ d ^ (turn * 0xBB67AE85 & LOW), first
    return a & LOW | b << 32, c & LOW | d << 32


@piece
def sliced_philox(key: Lanes, limit: int) -> Lanes:
    below, level, digit = splat(0), splat(-1), 0
    while digit < 48 and any_set(level):
        for _ in range(2):
            one, two = philox(key, digit)
            below, level = compare(below, level, one, limit, digit)
            below, level = compare(below, level, two, limit, digit + 1)
            digit += 2
    return below


def measure(scheme: Any, limit: Any) -> tuple[float, float]:
    """Nanoseconds a cell, and the share of cells that were hit."""

    @numba.njit
    def fill(keys: Words, limit: Any, out: Words) -> None:
        key = load(keys, 0)
        for vector in range(VECTORS):
            store(out, WIDTH * (vector % KEPT), scheme(key, limit))
            key += NEXT_PLACE

    keys = np.random.default_rng(0).integers(0, 2**64, WIDTH, dtype=np.uint64)
    out = np.zeros(WIDTH * KEPT, dtype=np.uint64)
    seconds = race({"": Work(partial(fill, keys, limit, out))})[""]
    return seconds * 1e9 / (64 * WIDTH * VECTORS), float(np.bitwise_count(out).mean() / 64)


def main() -> None:
    print_machine()
    schemes = {
        "SplitMix64, sliced (in use)": sliced_splitmix,
        "xoshiro256++, sliced": sliced_xoshiro,
        "Philox4x32-10, sliced": sliced_philox,
        "SplitMix64, 32 bits a cell": whole_splitmix,
    }
    timings = {name: measure(f, threshold(0.1)) for name, f in schemes.items()}
    ours = next(iter(timings.values()))[0]
    for name, (cost, rate) in timings.items():
        report(name, f"{cost:.3f} ns a cell, {cost / ours:.1f}×, at a rate of {rate:.4f}")


if __name__ == "__main__":
    main()
