"""Gathers real lines and their text into one file, for train.py.

transcribed  ALTO or PAGE files, each beside the image of the same name
lines        images of single lines, each beside a .txt file of the same name
taught       ALTO files that an engine wrote. Only words that are likely to be right are kept.
             A .txt file of the same name may hold a second engine's reading.
"""

import argparse
import pickle
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from xml.etree import ElementTree
from xml.etree.ElementTree import Element

import cv2
from alphabet import plain
from cut import Box, Gray, cut
from strips import Line

IMAGES = (".tif", ".tiff", ".png", ".jpg", ".jpeg", ".jp2")
# A page on which the engine is sure of fewer words than this share cannot teach.
LEAST_SURE = 0.35
# Longer runs of words are parted, since the loss costs the square of a line's length.
MOST_CHARACTERS = 44


@dataclass(frozen=True)
class Word:
    text: str
    # Of both its parts, if it is broken across lines.
    whole: str
    box: Box
    confidence: float


def read_gray(path: Path) -> Gray:
    gray = cv2.imread(str(path), cv2.IMREAD_GRAYSCALE)
    if gray is None:
        sys.exit(f"{path} cannot be read as an image.")
    return gray


def open_page(path: Path) -> tuple[Element, Gray, float] | None:
    """A transcription, its image, and the pixels in one of its units."""
    beside = (one for one in path.parent.iterdir() if one.stem == path.stem)
    image = next((one for one in beside if one.suffix.lower() in IMAGES), None)
    try:
        page = ElementTree.parse(path).find(".//{*}Page")
    except ElementTree.ParseError as error:
        sys.exit(f"{path} is not sound XML: {error}.")
    if image is None or page is None:
        cause = "no image has its name" if image is None else "it is neither ALTO nor PAGE"
        print(f"Left out {path}: {cause}.", file=sys.stderr)
        return None
    gray = read_gray(image)
    width = float(page.get("WIDTH") or page.get("imageWidth") or gray.shape[1])
    return page, gray, gray.shape[1] / width


def box_of(element: Element, unit: float) -> Box:
    outline = element.find("{*}Coords")
    if outline is not None:
        numbers = [float(one) * unit for one in re.findall(r"-?[\d.]+", outline.get("points", ""))]
        xs, ys = numbers[::2] or [0.0], numbers[1::2] or [0.0]
        return min(xs), min(ys), max(xs), max(ys)
    x, y, w, h = (float(element.get(key, 0)) * unit for key in ("HPOS", "VPOS", "WIDTH", "HEIGHT"))
    return x, y, x + w, y + h


def transcribed(path: Path) -> Iterator[Line | None]:
    if (opened := open_page(path)) is None:
        return
    page, gray, unit = opened
    for line in page.iterfind(".//{*}TextLine"):
        words = " ".join(word.get("CONTENT", "") for word in line.iterfind("{*}String"))
        hyphen = "" if line.find("{*}HYP") is None else "-"
        text = plain(line.findtext("{*}TextEquiv/{*}Unicode") or words + hyphen)
        yield cut(gray, box_of(line, unit), text) if text else None


def single(path: Path) -> Iterator[Line | None]:
    gray, text = read_gray(path), plain(path.with_suffix(".txt").read_text(encoding="utf-8"))
    room = gray.shape[0]
    paper = int(sorted(gray[:, ::7].flat)[gray[:, ::7].size * 2 // 3])
    page = cv2.copyMakeBorder(gray, room, room, room, room, cv2.BORDER_CONSTANT, value=(paper,))
    yield cut(page, (room, room, room + gray.shape[1], 2 * room), text) if text else None


def words_of(line: Element, unit: float) -> list[Word]:
    words = []
    for element in line:
        text, box = element.get("CONTENT", ""), box_of(element, unit)
        if element.tag.endswith("String"):
            whole = element.get("SUBS_CONTENT", text)
            words.append(Word(text, whole, box, float(element.get("WC", 0))))
        elif element.tag.endswith("HYP") and words:
            last = words.pop()
            box = (last.box[0], last.box[1], max(last.box[2], box[2]), last.box[3])
            words.append(Word(last.text + "-", last.whole, box, last.confidence))
    return words


def bare(word: str) -> str:
    return re.sub(r"^\W+|\W+$|['’]s\W*$", "", word)


def taught(path: Path, dictionary: set[str]) -> Iterator[Line | None]:
    if (opened := open_page(path)) is None:
        return
    page, gray, unit = opened
    lines = [words_of(line, unit) for line in page.iterfind(".//{*}TextLine")]
    sure = [word.confidence >= 0.8 for line in lines for word in line]
    if sum(sure) < LEAST_SURE * len(sure):
        return
    second = path.with_suffix(".txt")
    tokens = second.read_text(encoding="utf-8").split() if second.exists() else []
    pairs = set(pairwise(bare(token) for token in tokens if bare(token)))

    def is_right(line: list[Word], at: int) -> bool:
        word, stem = line[at], bare(line[at].whole)
        near = [bare(one.text) for one in line[max(at - 1, 0) : at + 2]]
        if not plain(word.text) or re.search(r"[a-z][A-Z]|^[.,;:'*-]|[.,]{2}", word.text):
            return False
        if stem and any(pair in pairs for pair in pairwise(near)):
            return word.confidence >= 0.4
        if stem.lower() in dictionary and (stem.istitle() or stem.islower() or stem.isupper()):
            return word.confidence >= (0.35 if len(stem) > 4 else 0.55)
        return word.confidence >= 0.96

    for line in lines:
        for right, places in groupby(range(len(line)), partial(is_right, line)):
            run = [line[at] for at in places]
            length = sum(len(word.text) + 1 for word in run)
            if right and (length > 8 or len(run) == len(line) and length > 3):
                size = -(-len(run) // -(-length // MOST_CHARACTERS))
                yield from (cut_run(gray, run[at : at + size]) for at in range(0, len(run), size))


def cut_run(gray: Gray, run: list[Word]) -> Line | None:
    text = plain(" ".join(word.text for word in run)) or ""
    # Without a tall letter, the size of the type cannot be told.
    if not re.search(r"[A-Zbdfhkl0-9]", text):
        return None
    top, bottom = min(word.box[1] for word in run), max(word.box[3] for word in run)
    room = 0.12 * (bottom - top)
    return cut(gray, (run[0].box[0] - 1, top - room, run[-1].box[2] + 1, bottom + room), text)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("kind", choices=["transcribed", "lines", "taught"])
    parser.add_argument("output", type=Path)
    parser.add_argument("files", type=Path, nargs="+")
    parser.add_argument("--words", type=Path, help="for taught: a list of words, one a line")
    options = parser.parse_args()
    cv2.setNumThreads(1)
    words = set(options.words.read_text("utf-8").lower().split()) if options.words else set()
    readers = {"transcribed": transcribed, "lines": single, "taught": lambda at: taught(at, words)}
    found = [line for path in options.files for line in readers[options.kind](path)]
    lines = [line for line in found if line is not None]
    if not lines:
        sys.exit("No line could be used, so nothing was written.")
    options.output.write_bytes(pickle.dumps(lines))
    print(f"{options.output}: {len(lines)} lines; {len(found) - len(lines)} could not be used.")


if __name__ == "__main__":
    main()
