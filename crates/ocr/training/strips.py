"""A line as a picture of ink: paper is 0 and strokes are about 1."""

from dataclasses import dataclass
from typing import TypeAlias

import cv2
import numpy as np
from numpy.typing import NDArray

Picture: TypeAlias = NDArray[np.float32]

# What the network sees, as the engine cuts it. An ascent is from the baseline to a capital's top.
ROWS = 32
HEADROOM, FOOTROOM = 0.35, 0.5
ASCENT = ROWS / (1 + HEADROOM + FOOTROOM)
# Columns for each output.
STEP = 4
LIGHTEST, DARKEST = -0.25, 1.35

# Lines are kept larger and with more room, so that they can be spoilt and moved.
KEPT_ROWS, KEPT_BASELINE, KEPT_ASCENT = 52, 35, 24
KEPT_MARGIN = 6


@dataclass(frozen=True)
class Line:
    """A kept line, in bytes from LIGHTEST to DARKEST."""

    pixels: NDArray[np.uint8]
    text: str
    # The height of a capital in the scan. Small type bears less spoiling.
    scanned_ascent: float

    @staticmethod
    def of(ink: Picture, text: str, scanned_ascent: float) -> "Line":
        levels = (ink - LIGHTEST) * (255 / (DARKEST - LIGHTEST)) + 0.5
        return Line(levels.clip(0, 255).astype(np.uint8), text, scanned_ascent)

    def ink(self) -> Picture:
        return self.pixels.astype(np.float32) * ((DARKEST - LIGHTEST) / 255) + LIGHTEST


def smooth(values: Picture, reach: int) -> Picture:
    """The sum of the values within reach of each."""
    size = (2 * reach + 1, 1)
    return cv2.boxFilter(values[None], -1, size, normalize=False, borderType=cv2.BORDER_CONSTANT)[0]


def even_out(darkness: Picture) -> Picture:
    """Finds the paper and the strokes near each column, as the engine's `tone` does."""
    rows, columns = darkness.shape
    near, far = rows // 2, 2 * rows
    means = smooth(darkness.mean(0), near) / smooth(np.ones(columns, np.float32), near)
    light = (darkness <= means).astype(np.float32)
    paper = smooth((darkness * light).sum(0) + means, near) / smooth(light.sum(0) + 1, near)
    depths = np.maximum(darkness[rows // 4 : rows * 3 // 4].max(0) - paper, 1e-3)
    squares = depths * depths
    weights, weighted = smooth(squares, far), smooth(squares * depths, far)
    contrast = np.maximum(
        weighted / np.maximum(weights, 1e-9), 0.6 * weighted.sum() / weights.sum()
    )
    return ((darkness - paper) / contrast).clip(LIGHTEST, DARKEST)
