"""Speed beside peers, in the same run. Start it with `python -m benchmarks` from the checkout."""

import sys
from pathlib import Path

# The reference series and the ways to drive the explorer are those of the tests.
sys.path.append(str(Path(__file__).parent.parent / "tests"))
