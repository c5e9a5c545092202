"""How likely each letter is after the three before it, which prices words that no list holds."""

import unicodedata

import numpy as np

# Accents are left off. The first symbol is what stands before and after a word.
SYMBOLS = 27
ORDER = 4
# The table holds costs, in this many parts of a nat.
PARTS = 16
BASES = str.maketrans({"ß": "s", "æ": "a", "œ": "o", "ø": "o", "ð": "d", "þ": "t"})


def table(lists: list[tuple[list[str], float]]) -> bytes:
    """Each list has its share. Short contexts fill in for rare long ones, after Witten and Bell."""
    counts = np.zeros(SYMBOLS**ORDER)
    for words, share in lists:
        text = unicodedata.normalize("NFD", "```".join(["", *words, ""]).lower().translate(BASES))
        symbols = np.frombuffer(text.encode("ascii", "ignore"), np.uint8).astype(np.int64) - 96
        runs = np.lib.stride_tricks.sliding_window_view(symbols.clip(0, SYMBOLS - 1), ORDER)
        runs = runs[runs[:, -2:].any(1)]
        counts += np.bincount(runs @ SYMBOLS ** np.arange(ORDER)[::-1], None, len(counts)) * (
            share * 500_000 / len(runs)
        )
    odds = np.full(SYMBOLS, 1 / SYMBOLS)
    for order in range(1, ORDER + 1):
        seen = counts.reshape(-1, *[SYMBOLS] * order).sum(0)
        novelty = 1 + 2 * (seen > 0).sum(-1, keepdims=True)
        odds = (seen + novelty * odds) / (seen.sum(-1, keepdims=True) + novelty)
    return (-np.log(odds) * PARTS).round().clip(0, 10 * PARTS).astype(np.uint8).tobytes()
