"""Trains one of the two networks on the combs of write_combs.py, and saves it for onnxruntime."""

import argparse
from pathlib import Path

import numpy as np
import torch
from torch import nn
from torch.nn import functional

SIGNS = 14  # then one more output: whether a decimal separator is squeezed in before the sign
BATCH = 16


def _layer(before: int, after: int, kernel: int | tuple[int, int] = 3, stride: int = 1, padding: int = 1) -> nn.Module:
    return nn.Sequential(
        nn.Conv2d(before, after, kernel, stride, padding, bias=False), nn.BatchNorm2d(after), nn.ReLU()
    )


class Coarsen(nn.Module):
    """A layer that shrinks a strip to three quarters of its size, and strengthens faint strokes."""

    def forward(self, strips: torch.Tensor) -> torch.Tensor:
        return functional.interpolate(strips.float(), scale_factor=0.75, mode="bilinear").sqrt()


def network(design: str) -> nn.Module:
    """An untrained network of this design.

    It gives scores for each cell of a strip, from that cell and its neighbours.
    """
    if design == "strided":
        layers = [_layer(1, 16, 4, 2), _layer(16, 32, 3, 2), _layer(32, 48), _layer(48, 64, 3, 2), _layer(64, 64)]
        layers += [_layer(64, 96, 3, 2), _layer(96, 160, (4, 4), 2, 0)]
    else:
        layers = [Coarsen(), _layer(1, 16, 6, 2, 2), _layer(16, 32), nn.MaxPool2d(2), _layer(32, 64), nn.MaxPool2d(2)]
        layers += [_layer(64, 96), _layer(96, 64), _layer(64, 160, (5, 6), 3, 0)]
    return nn.Sequential(*layers, nn.Conv2d(160, SIGNS + 1, 1), nn.Flatten(2))


def train(model: nn.Module, strips: torch.Tensor, labels: torch.Tensor, steps: int) -> None:
    """Train `model` on the strips for this number of batches."""
    optimiser = torch.optim.AdamW(model.parameters(), weight_decay=0.05, fused=True)
    schedule = torch.optim.lr_scheduler.OneCycleLR(optimiser, 4e-3, total_steps=steps, pct_start=0.12)
    order = torch.cat([torch.randperm(len(strips)) for _ in range(steps * BATCH // len(strips) + 1)])
    recent = 0.0
    for step, chosen in enumerate(order.split(BATCH)[:steps], 1):
        # A little shift and fading make each pass over the combs a new one.
        seen = strips[chosen].roll((int(torch.randint(-2, 3, ())), int(torch.randint(-1, 2, ()))), (1, 2))
        seen = seen[:, None] * torch.empty(BATCH, 1, 1, 1).uniform_(0.75 / 255, 1.05 / 255)
        signs, marks = labels[chosen].unbind(2)
        with torch.autocast("cpu", torch.bfloat16):
            scores = model(seen.contiguous(memory_format=torch.channels_last)).float()
        loss = functional.cross_entropy(scores[:, :SIGNS], signs)
        loss = loss + functional.binary_cross_entropy_with_logits(scores[:, SIGNS], (marks > 0).float(), marks >= 0)
        optimiser.zero_grad()
        loss.backward()
        optimiser.step()
        schedule.step()
        recent += loss.item()
        if step % 500 == 0:
            print(f"step {step} of {steps}: loss {recent / 500:.4f}", flush=True)
            recent = 0.0


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("combs", type=Path)
    parser.add_argument("design", choices=("strided", "pooled"))
    parser.add_argument("folder", type=Path)
    parser.add_argument("--steps", type=int, default=7_000)
    given = parser.parse_args()
    torch.set_num_threads(1)
    torch.manual_seed(len(given.design))
    combs = np.load(given.combs)
    strips = torch.from_numpy(combs["strips"])
    model = network(given.design).to(memory_format=torch.channels_last)
    train(model, strips, torch.from_numpy(combs["labels"]).long(), given.steps)
    torch.onnx.export(
        model.eval().to(memory_format=torch.contiguous_format),
        (strips[:1, None] / 255,),
        given.folder / f"{given.design}.onnx",
        input_names=["strips"],
        output_names=["scores"],
        dynamic_axes={"strips": {0: "count", 3: "width"}, "scores": {0: "count", 2: "cells"}},
        opset_version=17,
        dynamo=False,
    )


if __name__ == "__main__":
    main()
