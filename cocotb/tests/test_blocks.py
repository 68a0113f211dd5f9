import os

import pytest

from catalogue import BLOCKS
from simulators import simulate

pytestmark = pytest.mark.full
COUNT = int(os.environ.get("COUNT") or 200)
RUNS = [(simulator, block, 64) for simulator in ("icarus", "verilator") for block in BLOCKS]
# Icarus builds at once, so it also takes each block's narrowest and widest bus.
RUNS += [
    ("icarus", block, width)
    for block, (_, widths) in BLOCKS.items()
    for width in sorted({widths[0], widths[-1]} - {64})
]


@pytest.mark.parametrize(("simulator", "block", "width"), RUNS)
def test_block(simulator, block, width, tmp_path, record_property):
    top, _ = BLOCKS[block]
    count = COUNT if width == 64 else max(1, COUNT // 4)  # the other widths simulate several times slower
    failed, _ = simulate(
        simulator, top, "block_bench", tmp_path, {"DATA_W": width}, [f"+block={block}", f"+count={count}"]
    )
    assert failed == 0
    record_property(f"{block} {width} {simulator}", (tmp_path / "summary.txt").read_text())
