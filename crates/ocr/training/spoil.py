"""Does to a kept line what the press, the years, the camera and the scanner do."""

import random

import cv2
import numpy as np
from strips import (
    ASCENT,
    HEADROOM,
    KEPT_ASCENT,
    KEPT_BASELINE,
    KEPT_ROWS,
    ROWS,
    STEP,
    Picture,
    even_out,
)  # fmt: skip

WIDEST = 2048
# The engine widens narrow type until each character has about this many steps.
LEAST_STEPS = 1.9


def chance(share: float) -> bool:
    return random.random() < share


def blurred(ink: Picture, across: float, down: float | None = None) -> Picture:
    return cv2.GaussianBlur(ink, (0, 0), across, sigmaY=down or across)


class Spoiler:
    def __init__(self, seed: int) -> None:
        white = np.random.default_rng(seed).standard_normal((512, 2 * WIDEST), np.float32)
        fields = {size: blurred(white, size) for size in (0.5, 1.0, 2.0, 5.0, 16.0)}
        self.fields = {size: field / field.std() for size, field in fields.items()}
        # Earlier lines, to stand above, below and behind.
        self.others = [np.zeros((KEPT_ROWS, 64), np.float32)] * 64

    def noise(self, ink: Picture, *sizes: float) -> Picture:
        field, (rows, columns) = self.fields[random.choice(sizes)], ink.shape
        y, x = random.randrange(512 - rows), random.randrange(2 * WIDEST - columns)
        return field[y : y + rows, x : x + columns]

    def other(self, columns: int) -> Picture:
        other = random.choice(self.others)
        return np.tile(other, -(-columns // other.shape[1]))[:, :columns]

    def surround(self, ink: Picture) -> Picture:
        """Gives a line that stands alone the neighbours that it has on a page."""
        self.others[random.randrange(len(self.others))] = ink
        ink, leading = ink.copy(), round(KEPT_ASCENT * random.uniform(1.25, 1.9))
        if chance(0.65):
            np.maximum(ink[:-leading], self.other(ink.shape[1])[leading:], out=ink[:-leading])
        if chance(0.65):
            np.maximum(ink[leading:], self.other(ink.shape[1])[:-leading], out=ink[leading:])
        return ink

    def not_print(self) -> Picture:
        """What the layout may take for a line: a picture, a border, or type seen from behind."""
        ink = self.other(random.randint(60, 400))
        if chance(0.35):
            return cv2.flip(np.roll(ink, -6, 0), random.choice([-1, 0]))
        if chance(0.4):
            piece = self.noise(ink, 2.0, 5.0)[:, : random.randint(4, 16)] > random.uniform(
                -0.5, 0.5
            )
            ink = np.tile(np.hstack([piece, piece[:, ::-1]]), 50)[:, : ink.shape[1]]
            ink[: KEPT_BASELINE - KEPT_ASCENT] = ink[KEPT_BASELINE:] = False
            return ink.astype(np.float32)
        marks = self.noise(ink, 1.0, 2.0) + self.noise(ink, 2.0, 5.0, 16.0) - random.uniform(0, 1.5)
        return (marks * random.uniform(0.5, 3)).clip(0, 1)

    def press(self, ink: Picture, force: float) -> Picture:
        """Thin, broken or choked strokes, with ragged edges."""
        if chance(0.55):
            soft = blurred(ink, random.uniform(1.0, 1.3 + 0.9 * force))
            edge = 0.4 - force * random.uniform(0.07, 0.26)
        else:
            soft = blurred(ink, random.uniform(0.6, 0.9 + 0.6 * force))
            edge = 0.43 + force * random.uniform(-0.15, 0.16)
        rough = self.noise(ink, 1.0, 2.0) * random.uniform(0.01, 0.03 + 0.1 * force)
        uneven = self.noise(ink, 5.0, 5.0, 16.0) * random.uniform(0, 0.13 * force)
        if chance(0.2):
            # Worn type misses the paper here and there.
            uneven -= (self.noise(ink, 2.0, 5.0) - random.uniform(0.7, 1.8)).clip(0, 0.7) * force
        inked = (soft * (1 + 2 * (rough + uneven)) - edge) * random.uniform(2, 7) + 0.5
        return inked.clip(0, 1)

    def age(self, ink: Picture, force: float) -> Picture:
        """Fading, show-through, stains, rules and scratches."""
        rows, columns = ink.shape
        if chance(0.3):
            ink = ink * (1 - (self.noise(ink, 5.0, 16.0) * 0.3 * force).clip(0, 0.7))
        if chance(0.25):
            behind = np.roll(self.other(columns)[:, ::-1], random.randrange(rows), 0)
            behind = blurred(behind, random.uniform(0.8, 2)) * random.uniform(0.1, 0.25 + force / 2)
            ink = ink + behind * (1 - ink)
        if chance(0.2):
            stains = (
                self.noise(ink, 1.0, 2.0) + self.noise(ink, 5.0, 16.0) - random.uniform(1.5, 3.5)
            )
            ink = np.maximum(ink, (stains * random.uniform(0.2, 1)).clip(0, 1))
        marks = []
        if chance(0.1):
            y = random.choice([KEPT_BASELINE + random.randint(3, 12), random.randint(0, rows)])
            marks.append(((random.randint(-columns, columns // 2), y), (columns, y + 1)))
        if chance(0.1):
            x = random.choice([random.randint(0, 2), columns - 2, random.randint(0, columns)])
            marks.append(((x, 0), (x + random.randint(-1, 1), rows)))
        if chance(0.06):
            x = random.randint(0, columns)
            marks.append(((x, 0), (x + random.randint(-150, 150), rows)))
        for start, end in marks:
            tone = 0.0 if chance(0.25) else random.uniform(0.4, 1)
            ink = cv2.line(np.array(ink), start, end, (tone,), random.choice([1, 1, 2]))
        return ink

    def film(self, ink: Picture, force: float) -> Picture:
        """Poor focus, grain, a hard tone curve, and a scan that is coarse or bitonal."""
        if chance(0.7):
            blur = random.uniform(0.4, 0.7 + 1.3 * force)
            ink = blurred(ink, blur * random.uniform(0.7, 1.1), blur * random.uniform(0.7, 1.1))
        size = ink.shape[::-1]
        if chance(0.3):
            zoom = random.uniform(0.75 - 0.42 * force, 0.8)
            coarse = (max(round(size[0] * zoom), 2), round(size[1] * zoom))
            ink = cv2.resize(blurred(ink, 0.35 / zoom), coarse)
        grain = random.uniform(0.1, 0.22) if chance(0.15) else random.uniform(0, 0.07)
        ink = ink + self.noise(ink, 0.5, 0.5, 1.0) * (grain * force)
        if chance(0.45):
            middle = float(
                ink[len(ink) * 3 // 10 : len(ink) * 2 // 3].max(0).mean()
            ) * random.uniform(0.42, 0.8)
            gain = 30 if chance(0.25) else random.uniform(1.3, 3.5)
            ink = ((ink - middle) * gain + 0.5).clip(0, 1)
        return cv2.resize(ink, size) if ink.shape[::-1] != size else ink


def show(ink: Picture, characters: int, width: float = 1.0, loosely: bool = True) -> Picture:
    """The strip that the engine would cut. Loosely, it misjudges the size and the baseline."""
    size, shift, lean, slant, margins = 1.0, 0.0, 0.0, 0.0, [0.0, 0.0]
    if loosely:
        size = random.uniform(0.7, 1.4) if chance(0.1) else random.lognormvariate(0, 0.05)
        shift = random.gauss(0, 2.5 if chance(0.1) else 0.8)
        lean, slant = random.gauss(0, 1.5), random.gauss(0, 0.12 if chance(0.1) else 0.02)
        margins = [random.uniform(-1, 3), random.uniform(-1, 3)]
    down = KEPT_ASCENT / ASCENT / size
    span = ink.shape[1] - sum(margins)
    columns = max(round(span / down * width), round(characters * LEAST_STEPS * STEP), 2 * STEP)
    top = KEPT_BASELINE + shift - lean / 2 - ((1 + HEADROOM) * ASCENT - 0.5) * down - 0.5
    to_kept = np.array(
        [[span / columns, slant, margins[0] - slant * ROWS / 2], [lean / columns, down, top]]
    )
    flags, border = cv2.INTER_LINEAR | cv2.WARP_INVERSE_MAP, cv2.BORDER_REPLICATE
    return even_out(cv2.warpAffine(ink, to_kept, (columns, ROWS), flags=flags, borderMode=border))
