"""Writes a checkpoint as the file of byte weights that the engine runs.

All numbers are little-endian. The file holds MAGIC,
the model's name, its alphabet, the number of layers, and for each layer its Shape, its weights by
output, column, row and input, and each output's scale, bias and share of the layer's input.
"""

import argparse
import pickle
import random
import struct
from pathlib import Path

import torch
from alphabet import ALPHABET
from batches import Stream, stacked
from network import PATCH, Network, Shape
from packing import string
from strips import DARKEST, LIGHTEST
from torch import Tensor

MAGIC = b"pipeline ocr model 1\n"
# An activation is a byte from 1 to 127. The kernels multiply its distance from 64.
LEVELS, MIDDLE = 126, 63
# AVX2 adds eight products in 16 bits, so their weights may add up to this, less rounding.
HEAVIEST_EIGHT = 32767 // MIDDLE - 4
# The rarest activations are cut off, to leave finer levels for the rest.
KEPT = 0.99995


def layer_bytes(shape: Shape, weights: Tensor, bias: Tensor, skip: Tensor) -> bytes:
    """`weights` take levels, counted from 0, to levels; they are by output, column, row, input."""
    rows = weights.flatten(1)
    eights = rows.abs().view(len(rows), -1, 4, 2, 2).sum((2, 4)).flatten(1).amax(1)
    scales = torch.maximum(rows.abs().amax(1) / 127, eights / HEAVIEST_EIGHT).clamp(min=1e-12)
    whole = (rows / scales[:, None]).round()
    bias = bias + MIDDLE * scales * whole.sum(1)
    numbers = [shape.outputs, *shape.kernel, *shape.stride, *shape.padding, shape.dilation]
    floats = torch.cat([scales, bias, skip]).numpy().astype("<f4")
    return struct.pack("<8I", *numbers) + whole.to(torch.int8).numpy().tobytes() + floats.tobytes()


@torch.no_grad()
def quantised(network: Network, strips: Tensor) -> list[bytes]:
    """`strips` show how large each layer's outputs become."""
    features, layers = strips.unsqueeze(1), []
    unit, least = torch.tensor([(DARKEST - LIGHTEST) / LEVELS]), LIGHTEST
    for layer in network.layers:
        features, norm, shape = layer(features), layer.norm, layer.shape
        values = features.transpose(0, 1).flatten(1)
        tops = values.kthvalue(int(values.shape[1] * KEPT), 1).values
        next_unit = tops.clamp(min=float(tops.median()) / 4) / LEVELS
        gain = norm.weight / (norm.running_var + norm.eps).sqrt()
        weights = layer.convolution.weight.permute(0, 3, 2, 1) * gain[:, None, None, None]
        bias = norm.bias - norm.running_mean * gain + least * weights.sum((1, 2, 3))
        skip = unit / next_unit if shape.residual else torch.zeros_like(bias)
        # The engine gathers the first layer's squares itself.
        shape = Shape(shape.outputs) if shape.kernel == (PATCH, PATCH) else shape
        weights = weights * unit / next_unit[:, None, None, None]
        layers.append(layer_bytes(shape, weights, bias / next_unit, skip))
        unit, least = next_unit, 0.0
    weights, bias = network.output.weight * unit, network.output.bias
    return [*layers, layer_bytes(Shape(len(bias)), weights, bias, torch.zeros_like(bias))]


def main() -> None:
    parser = argparse.ArgumentParser(description="Writes a checkpoint as a model for the engine.")
    parser.add_argument("checkpoint", type=Path)
    parser.add_argument("output", type=Path, help="a file that ends in .ocrmodel")
    parser.add_argument("sets", type=Path, nargs="+", help="files from gather.py")
    parser.add_argument("--name", help="for the ALTO; by default, that of the file")
    parser.add_argument("--start", type=Path, help="also write weights for train.py --start")
    options = parser.parse_args()
    torch.set_num_threads(1)
    random.seed(0)
    network = Network().eval()
    network.load_state_dict(torch.load(options.checkpoint)["network"])
    stream = Stream([(pickle.loads(path.read_bytes()), 1) for path in options.sets], None, 0)
    samples = [(strip[:, :256], text) for strip, text in (stream.sample() for _ in range(400))]
    layers = quantised(network, torch.from_numpy(stacked(samples)))
    head = MAGIC + string(options.name or options.output.stem) + string(ALPHABET)
    options.output.write_bytes(head + struct.pack("<I", len(layers)) + b"".join(layers))
    if options.start:
        torch.save({"network": network.half().state_dict()}, options.start)


if __name__ == "__main__":
    main()
