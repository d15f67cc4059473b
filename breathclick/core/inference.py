"""Opens ONNX networks, always on one thread: they are small, and must not crowd the user's own programs."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from breathclick.core.errors import BreathclickError
from breathclick.core.folders import shipped_folder


class Network:
    """Holds no signal state, so any number of streams can share one."""

    def __init__(self, model: Path | bytes) -> None:
        import onnxruntime  # slow to import, and many commands need no network

        if isinstance(model, Path) and not model.is_file():
            raise BreathclickError(f"The model {model.name} is missing; install breathclick again.")
        onnxruntime.disable_telemetry_events()
        options = onnxruntime.SessionOptions()
        options.intra_op_num_threads = options.inter_op_num_threads = 1
        options.enable_cpu_mem_arena = False  # an arena never gives back what one long block took
        self._session = onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])
        self.metadata: Mapping[str, str] = self._session.get_modelmeta().custom_metadata_map

    def run(self, **inputs: NDArray[Any]) -> list[NDArray[Any]]:
        outputs: list[NDArray[Any]] = self._session.run(None, inputs)
        return outputs


@cache
def shipped_network(name: str) -> Network:
    return Network(shipped_folder("models") / f"{name}.onnx")


class StreamingNetwork:
    """One stream through a shipped network whose last output is its next `state`."""

    def __init__(self, name: str) -> None:
        self._network = shipped_network(name)
        self._state = np.zeros([int(size) for size in self._network.metadata["state_shape"].split()], np.float32)

    def push(self, **inputs: NDArray[Any]) -> list[NDArray[np.float32]]:
        given = {name: np.ascontiguousarray(values, np.float32) for name, values in inputs.items()}
        *outputs, self._state = self._network.run(**given, state=self._state)
        return outputs
