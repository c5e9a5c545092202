"""Writes a language's words as the file that the engine's decoder reads.

It holds the alphabet, three graphs (words, punctuation, numbers), the commonest words with how
often each comes in a million, and the table of letter_odds.py, which may be empty.
A graph is a count and that many edges of 32 bits: from the
low bits up, a letter, three flags and the first edge of the next node, as in Tesseract's models.
"""

import argparse
import pickle
import re
import struct
from collections import Counter
from functools import partial
from itertools import product
from pathlib import Path

import letter_odds
from alphabet import ALPHABET, CODES, plain
from packing import string

LETTER_BITS = 8
LAST_OF_NODE, RARE, ENDS_WORD = 1, 2, 4
# In the patterns, the blank stands for a word or a digit.
ANY = ALPHABET[0]
OPENINGS = ["", *"\"'([$£—¿¡«§#<", "\"'", '("', "($", '—"', ".", "&"]
STOPS = ["", *".,;:!?", ".,", ".;", ".:", "...", *"%¢°½¼¾"]
CLOSINGS = ["", *"\"')]—»>", "'\"", "),", ").", '",', '".', '"—']
UNITS = ["", "st", "nd", "rd", "th", "d", "s", "c", "e", "er", "o", "a", "te", "ten"]
# First names as newspapers shortened them, which modern lists lack.
SHORT_NAMES = "alex benj chas danl edw fredk geo jas jno jos richd robt saml theo thos wm".split()
# The share of a paper that is in any one other language.
FOREIGN = 0.03

END = "end "
Tree = dict[str, "Tree"]


def flags_of(node: Tree) -> int:
    return next((int(key.removeprefix(END)) for key in node if len(key) > 1), 0)


def graph(words: dict[str, int]) -> bytes:
    """Each word has the flags of its last edge. Words that end alike share their edges."""
    tree: Tree = {}
    for word, flags in words.items():
        node = tree
        for letter in word:
            node = node.setdefault(letter, {})
        node[END + str(flags)] = {}
    edges = [0] * len(tree)
    places: dict[tuple[int, ...], int] = {(): 0}

    def edges_of(node: Tree) -> tuple[int, ...]:
        own = [
            CODES[letter] | (flags_of(rest) | place(rest) << 3) << LETTER_BITS
            for letter, rest in sorted(node.items())
            if len(letter) == 1
        ]
        return (*own[:-1], own[-1] | LAST_OF_NODE << LETTER_BITS) if own else ()

    def place(node: Tree) -> int:
        own = edges_of(node)
        if own not in places:
            places[own] = len(edges)
            edges.extend(own)
        return places[own]

    edges[: len(tree)] = edges_of(tree)
    return struct.pack(f"<{len(edges) + 1}I", len(edges), *edges)


def read_list(path: Path) -> set[str]:
    """The engine finds a word in capitals, or with one, by its lower-case form."""
    words = (word.lower() for word in path.read_text("utf-8").split())
    return {word for word in words if word.isalpha() and plain(word) == word}


def frequencies(sets: list[Path]) -> dict[str, float]:
    """In a million. The first and last words of a line may be broken, and are left out."""
    texts = [line.text for path in sets for line in pickle.loads(path.read_bytes())]
    inner = (" ".join(text.split()[text[0].islower() : -1]).lower() for text in texts)
    counts = Counter(word for text in inner for word in re.findall(r"[^\W\d]+", text))
    total = counts.total()
    return {word: (count - 0.7) * 1e6 / total for word, count in counts.items()}


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes a language's words for the engine.")
    add = partial(parser.add_argument, type=Path, nargs="+", default=[])
    parser.add_argument("output", type=Path)
    add("--usual", required=True, help="lists of everyday words, one a line")
    add("--rare", help="lists of names, and of rare or foreign words")
    add("--sets", required=True, help="files from gather.py, for the frequencies")
    add("--foreign-sets", help="the same, in languages that the papers quote")
    parser.add_argument("--letters", action="store_true", help="include the odds of letters")
    options = parser.parse_args()
    usual, rare = ([read_list(path) for path in paths] for paths in (options.usual, options.rare))
    words = dict.fromkeys(set().union(*rare), ENDS_WORD | RARE)
    words |= dict.fromkeys(set().union(*usual), ENDS_WORD)
    words |= dict.fromkeys(SHORT_NAMES, ENDS_WORD)
    common = Counter(frequencies(options.sets))
    for path in options.foreign_sets:
        common.update({word: FOREIGN * often for word, often in frequencies([path]).items()})
    shares = [(sorted(one), 0.5 / len(lists)) for lists in (usual, rare) for one in lists]
    listed = [(word, often) for word, often in common.most_common() if often > 3 and word in words]
    punctuation = (a + ANY + b + c for a, b, c in product(OPENINGS, STOPS, CLOSINGS))
    numbers = (ANY * digits + unit for digits, unit in product(range(1, 9), UNITS))
    letters = letter_odds.table(shares) if options.letters else b""
    parts = [
        string(ALPHABET),
        graph(words),
        graph(dict.fromkeys(punctuation, ENDS_WORD)),
        graph(dict.fromkeys(numbers, ENDS_WORD)),
        string("".join(f"{word} {often:.0f}\n" for word, often in listed)),
        struct.pack("<I", len(letters)) + letters,
    ]
    options.output.write_bytes(b"".join(parts))
    print(f"{options.output}: {len(words)} words, {len(listed)} of them with a frequency.")


if __name__ == "__main__":
    main()
