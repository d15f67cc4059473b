"""Writes a pulse network, which has one input and one output, as ONNX."""

import warnings
from pathlib import Path

import onnx
import torch
from torch import Tensor, nn


def export(
    network: nn.Module, path: Path, takes: str, example: Tensor, gives: str, *, any_length: bool = False
) -> None:
    with warnings.catch_warnings(action="ignore"):
        torch.onnx.export(
            network.eval(),
            (example,),
            str(path),
            input_names=[takes],
            output_names=[gives],
            dynamic_axes={takes: {2: "ticks"}, gives: {1: "frames"}} if any_length else None,
            opset_version=17,
            dynamo=False,
        )
    model = onnx.load(path)
    for node in model.graph.node:
        node.ClearField("doc_string")  # it holds paths of the machine that trained it
    onnx.save(model, path)
