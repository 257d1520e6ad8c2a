"""Finds the stray cell that turned a column of numbers into text.

Such a column is valid as text, so it loads. But the cell is most likely a mistake, such as a typo,
a total or a repeated header, and users should hear of it.
"""

from __future__ import annotations

import pyarrow as pa

from graphscope.io.detection.preview import is_number
from graphscope.io.source import Locator
from graphscope.support import arrays
from graphscope.support.communicator import Communicator
from graphscope.support.wording import shown

_SAMPLE_ROWS = 100
_PLAIN_NUMBER = r"^([-+]?(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|0[xX][0-9a-fA-F]+)$"


def find_flaw(
    column: pa.ChunkedArray, name: str, locate: Locator, communicator: Communicator
) -> str | None:
    """Names the first cell that is no number, if most at the start are numbers. Collective."""
    if not arrays.is_text(column.type):
        return None
    parts = communicator.all_gather(column[:_SAMPLE_ROWS].to_pylist())
    sample = [cell for cell in [cell for part in parts for cell in part][:_SAMPLE_ROWS] if cell]
    if not sample or 2 * sum(map(is_number, sample)) < len(sample):
        return None

    import pyarrow.compute as pc

    row = pc.index(pc.match_substring_regex(column, _PLAIN_NUMBER), False).as_py()
    mine = None
    if row >= 0:
        mine = f"{locate(row)}, column {name!r}: {shown(column[row].as_py())} is not a number"
    return communicator.first(mine)
