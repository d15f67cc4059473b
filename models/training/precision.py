"""The number format to train in. bfloat16 is faster on a CPU that has it, and many times slower on any other."""

import torch

HAS_BFLOAT16: bool = torch.ops.mkldnn._is_mkldnn_bf16_supported()
FASTEST = torch.bfloat16 if HAS_BFLOAT16 else torch.float32


def fastest_precision() -> torch.autocast:
    return torch.autocast("cpu", dtype=torch.bfloat16, enabled=HAS_BFLOAT16)
