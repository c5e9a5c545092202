"""The network: convolutions only, so that every layer is one product of byte matrices."""

from dataclasses import dataclass

import torch
from alphabet import ALPHABET
from torch import Tensor, nn

# The first layer sees squares of pixels of this side.
PATCH = 4


@dataclass(frozen=True)
class Shape:
    """Of one layer. Pairs are (down the line, along it)."""

    outputs: int
    kernel: tuple[int, int] = (1, 1)
    stride: tuple[int, int] = (1, 1)
    padding: tuple[int, int] = (0, 0)
    dilation: int = 1
    residual: bool = False


SHAPES = [
    Shape(16, (PATCH, PATCH), (2, 2), (1, 1)),
    Shape(64, (3, 3), (2, 2), (1, 1)),
    Shape(64, (3, 3), (2, 1), (1, 1)),
    Shape(128, (4, 1)),
    *(Shape(128, (1, 3), padding=(0, d), dilation=d, residual=True) for d in (1, 2, 1, 3, 1)),
]


class Layer(nn.Module):
    def __init__(self, inputs: int, shape: Shape) -> None:
        super().__init__()
        self.shape = shape
        self.convolution = nn.Conv2d(
            inputs, shape.outputs, shape.kernel, shape.stride, shape.padding,
            (1, shape.dilation), bias=False,
        )  # fmt: skip
        self.norm = nn.BatchNorm2d(shape.outputs, momentum=0.03)
        if shape.residual:
            nn.init.constant_(self.norm.weight, 0.5)

    def forward(self, features: Tensor) -> Tensor:
        sums = self.norm(self.convolution(features))
        return torch.relu_(sums + features if self.shape.residual else sums)


class Network(nn.Module):
    """Strips have paper at 0 and strokes at about 1."""

    def __init__(self) -> None:
        super().__init__()
        inputs = [1, *(shape.outputs for shape in SHAPES)]
        self.layers = nn.Sequential(*map(Layer, inputs, SHAPES))
        self.output = nn.Linear(inputs[-1], len(ALPHABET))

    def forward(self, strips: Tensor) -> Tensor:
        """From (line, row, column) to scores by (line, step, character)."""
        features = self.layers(strips.unsqueeze(1).contiguous(memory_format=torch.channels_last))
        return self.output(features.squeeze(2).transpose(1, 2))
