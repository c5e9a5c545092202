"""Trains the line recogniser, from random values or from a checkpoint."""

import argparse
import os
import pickle
import random
import time
from collections.abc import Iterable
from pathlib import Path

import cv2
import torch
from alphabet import decode, encode
from batches import Sample, Stream, stacked
from network import Network
from spoil import show
from strips import STEP, Line
from texts import Texts
from torch import Tensor, nn
from typeset import Compositor

# Of each set, these last lines are never trained on.
CHECKED = 64
WARM_UP = 150
REPORT = 500


class Muon:
    """Momentum, made orthogonal (Jordan and others, 2024). It needs far fewer steps than Adam."""

    def __init__(self, weights: Iterable[nn.Parameter]) -> None:
        self.weights = list(weights)
        self.momenta = [torch.zeros_like(weight) for weight in self.weights]

    @torch.no_grad()
    def step(self, rate: float, decay: float) -> None:
        for weight, momentum in zip(self.weights, self.momenta, strict=True):
            assert weight.grad is not None
            momentum.lerp_(weight.grad, 0.07)
            ahead = weight.grad.lerp(momentum, 0.93).permute(0, 2, 3, 1)
            matrix = (ahead.flatten(1) / (ahead.norm() + 1e-9)).bfloat16()
            for _ in range(4):
                square = matrix @ matrix.T
                curve = torch.addmm(square, square, square, beta=-4.775, alpha=2.0315)
                matrix = torch.addmm(matrix, curve, matrix, beta=3.4445)
            update = matrix.view(ahead.shape).permute(0, 3, 1, 2)
            weight.mul_(1 - rate * decay).add_(update, alpha=-rate)


def scores_of(network: Network, samples: list[Sample], fast: bool) -> Tensor:
    with torch.autocast("cpu", torch.bfloat16, enabled=fast):
        return network(torch.from_numpy(stacked(samples))).float()


def loss_of(scores: Tensor, samples: list[Sample]) -> Tensor:
    """In nats for each character."""
    codes = torch.tensor([code for _, text in samples for code in encode(text)], dtype=torch.long)
    steps = [-(-strip.shape[1] // STEP) for strip, _ in samples]
    lengths = [len(text) for _, text in samples]
    odds = scores.log_softmax(2).transpose(0, 1)
    total = torch.ctc_loss(odds, codes, steps, lengths, reduction=2, zero_infinity=True)
    return total / (sum(lengths) + len(samples))


@torch.no_grad()
def missed(network: Network, lines: list[Line], fast: bool) -> float:
    """The share of words that the network alone, with no word list, does not give exactly."""
    samples = [(show(line.ink(), len(line.text), loosely=False), line.text) for line in lines]
    best = scores_of(network.eval(), samples, fast).argmax(2).tolist()
    network.train()
    read = [decode(codes).split() for codes in best]
    wrong = [w not in got for got, line in zip(read, lines, strict=True) for w in line.text.split()]
    return sum(wrong) / len(wrong)


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("checkpoint", type=Path, help="written as training goes; if it exists, training resumes")
    add("sets", nargs="+", metavar="LINES[:WEIGHT]", help="files from gather.py")
    add("--start", type=Path, help="weights to begin from, in place of random ones")
    add("--steps", type=int, default=30_000, help="how many more to take")
    add("--minutes", type=float, help="end after this long, if the steps would take longer")
    add("--rate", type=float, default=0.01, help="of learning, at its highest")
    add("--fonts", type=Path, help="the folder of the fonts in fonts.tsv, to set more lines in")
    add("--words", type=Path, help="with --fonts: a folder of word lists, with scowl.txt")
    add("--set-share", type=float, default=0.55, help="with --fonts: the share of set lines")
    add("--float32", action="store_true", help="for a processor without bfloat16 instructions")
    return parser.parse_args()


def main() -> None:
    options = arguments()
    # Each width of batch has kernels of its own.
    os.environ.setdefault("ONEDNN_PRIMITIVE_CACHE_CAPACITY", "8192")
    torch.set_num_threads(1)
    torch.set_flush_denormal(True)
    cv2.setNumThreads(1)
    torch.manual_seed(0)
    network = Network().to(memory_format=torch.channels_last)
    muon = Muon(layer.convolution.weight for layer in network.layers[1:])
    rest = [one for one in network.parameters() if all(one is not it for it in muon.weights)]
    adam = torch.optim.AdamW(rest, betas=(0.9, 0.98), weight_decay=0.01, fused=True)
    first = 0
    if options.checkpoint.exists():
        saved = torch.load(options.checkpoint)
        network.load_state_dict(saved["network"])
        adam.load_state_dict(saved["adam"])
        first = saved["step"]
    elif options.start:
        network.load_state_dict(torch.load(options.start)["network"])
    random.seed(first)

    sets, checks = [], {}
    for name, _, weight in (one.partition(":") for one in options.sets):
        lines = pickle.loads(Path(name).read_bytes())
        held = max(min(CHECKED, len(lines) // 10), 1)
        sets.append((lines[:-held], float(weight or 1)))
        checks[Path(name).stem] = lines[-held:]
    compositor = None
    if options.fonts:
        english = options.words / "scowl.txt"
        lists = sorted(set(options.words.glob("*.txt")) - {english})
        texts = Texts([line.text for lines, _ in sets for line in lines], lists, english)
        compositor = Compositor(options.fonts, texts)
    batches = Stream(sets, compositor, options.set_share).batches()

    fast, losses, start = not options.float32, [], time.monotonic()
    for step, samples in enumerate(batches, first + 1):
        late = (time.monotonic() - start) / 60 / options.minutes if options.minutes else 0
        left = 1 - max((step - first) / options.steps, late)
        # Up, and then straight down to nothing.
        rate = options.rate * min((step - first) / WARM_UP, 1, 0.01 + max(left, 0))
        loss = loss_of(scores_of(network, samples, fast), samples)
        network.zero_grad()
        loss.backward()
        nn.utils.clip_grad_norm_(network.parameters(), 1.0, foreach=True)
        adam.param_groups[0]["lr"] = rate / 4
        adam.step()
        muon.step(rate, decay=0.03)
        losses.append(loss.item())
        if step % 100 == 0 or left <= 0:
            state = {"network": network.state_dict(), "adam": adam.state_dict(), "step": step}
            torch.save(state, options.checkpoint.with_suffix(".part"))
            options.checkpoint.with_suffix(".part").replace(options.checkpoint)
        if step % REPORT == 0 or left <= 0:
            figures = [f"{name} {missed(network, one, fast):.3f}" for name, one in checks.items()]
            spent = (
                f"step {step}, {time.process_time():.0f} s: loss {sum(losses) / len(losses):.3f}"
            )
            print(f"{spent}; words missed: {', '.join(figures)}", flush=True)
            losses.clear()
        if left <= 0:
            break


if __name__ == "__main__":
    main()
