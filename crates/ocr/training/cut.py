"""Cuts a line from a page: finds its baseline and its size, and brings both to the kept ones."""

from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray
from strips import (
    KEPT_ASCENT,
    KEPT_BASELINE,
    KEPT_MARGIN,
    KEPT_ROWS,
    Line,
    Picture,
    even_out,
)  # fmt: skip

Gray: TypeAlias = NDArray[np.uint8]
# Left, top, right and bottom.
Box = tuple[float, float, float, float]
# A box is measured at this height.
MEASURED = 48


def cut(page: Gray, box: Box, text: str) -> Line | None:
    """The line in a box, or None if no print can be made out there."""
    left, top = max(int(box[0]), 0), max(int(box[1]), 0)
    crop = page[top : round(box[3]), left : round(box[2])]
    if min(crop.shape) < 5:
        return None
    zoom = MEASURED / crop.shape[0]
    ink = even_out(-resized(crop, zoom).astype(np.float32))
    slope = find_slope(ink)
    shear = np.array([[1, 0, 0], [slope, 1, -slope * ink.shape[1] / 2]])
    flags = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP
    measures = measure(cv2.warpAffine(ink, shear, ink.shape[::-1], flags=flags))
    if measures is None:
        return None
    baseline, ascent, first, last = (value / zoom for value in measures)

    pixel = ascent / KEPT_ASCENT
    times = int(np.clip(np.ceil(pixel * 0.75), 1, 4))
    columns = int((last - first) / pixel) + 2 * KEPT_MARGIN
    x = left + first - KEPT_MARGIN * pixel
    y = top + baseline + slope * (x - left - crop.shape[1] / 2) - KEPT_BASELINE * pixel
    fine = pixel / times
    to_page = np.array([[fine, 0, x + fine / 2 - 0.5], [slope * fine, fine, y + fine / 2 - 0.5]])
    size = (columns * times, KEPT_ROWS * times)
    gray = cv2.warpAffine(page, to_page, size, flags=flags, borderMode=cv2.BORDER_REPLICATE)
    return Line.of(even_out(-resized(gray, 1 / times).astype(np.float32)), text, ascent)


def resized(gray: Gray, zoom: float) -> Gray:
    size = (max(round(gray.shape[1] * zoom), 1), max(round(gray.shape[0] * zoom), 1))
    return cv2.resize(gray, size, interpolation=cv2.INTER_AREA if zoom < 1 else cv2.INTER_LINEAR)


def find_slope(ink: Picture) -> float:
    """The lean at which the rows of ink have the sharpest edges."""
    parts = min(ink.shape[1] // MEASURED, 12)
    if parts < 4:
        return 0.0
    profiles = cv2.resize(ink, (parts, MEASURED), interpolation=cv2.INTER_AREA)
    flags = cv2.INTER_NEAREST | cv2.WARP_INVERSE_MAP

    def sharpness(fall: int) -> float:
        shear = np.array([[1, 0, 0], [fall / parts, 1, -fall / 2 * (1 - 1 / parts)]])
        level = cv2.warpAffine(profiles, shear, (parts, MEASURED), flags=flags).sum(1)
        return float(np.square(level[3:] - level[:-3]).sum())

    return max(sorted(range(-20, 21), key=abs), key=sharpness) / ink.shape[1]


def measure(ink: Picture) -> tuple[float, float, float, float] | None:
    """The baseline, the ascent, and the two ends of a level line."""
    profile = np.pad(ink.clip(0, 1).mean(1), 2, "edge")
    falls = profile[:-3] - profile[3:]
    middle = int(np.convolve(profile[2:-2], np.hanning(MEASURED // 2), "same").argmax())
    middle = int(np.clip(middle, MEASURED // 3, MEASURED * 2 // 3))
    # The foot of the letters is the last steep fall: capitals have others, under their bars.
    lower = falls[middle : middle + MEASURED * 2 // 5]
    baseline = (
        middle + int(np.flatnonzero(lower >= 0.75 * lower.max())[-1]) if lower.max() > 0 else 0
    )
    while baseline > middle and falls[baseline - 1] > falls[baseline]:
        baseline -= 1
    marks = cv2.connectedComponentsWithStats((ink > 0.5).astype(np.uint8))[2][1:]
    tops, bottoms = marks[:, 1], marks[:, 1] + marks[:, 3]
    letters = marks[(tops < baseline - 8) & (bottoms > baseline - 5)]
    if len(letters) == 0:
        return None
    rises = baseline - letters[:, 1]
    ascent = float(np.quantile(rises[rises <= 1.9 * np.quantile(rises, 0.4)], 0.88))
    own = marks[(tops < baseline + 2) & (bottoms > baseline - 0.8 * ascent) & (marks[:, 4] > 5)]
    return baseline, ascent, float(own[:, 0].min()), float((own[:, 0] + own[:, 2]).max())
