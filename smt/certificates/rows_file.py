"""The file of an invariant. Nothing here is trusted: the checker takes whatever rows come out.

It is an xz stream. A row is its number of cells and each cell's number of nodes, in 32 bits, then
the first byte of every node, the second of every node, and so on, which compresses better.
"""

import io
import lzma
from collections.abc import Iterable, Iterator
from itertools import accumulate, pairwise
from struct import pack, unpack

from ...model.files import InputError

NODE_BYTES = 12
MAX_CELLS = 2**16
MAX_ROW_NODES = 2**27
PRESET = 1
"""Higher ones take several times as long, to save a twentieth."""


def write(rows: Iterable[list[bytes]]) -> bytes:
    compressor, pieces = lzma.LZMACompressor(preset=PRESET), []
    for row in rows:
        sizes, nodes = [len(cell) // NODE_BYTES for cell in row], b"".join(row)
        planes = (nodes[place::NODE_BYTES] for place in range(NODE_BYTES))
        pieces += map(compressor.compress, (pack(f"<{len(row) + 1}I", len(row), *sizes), *planes))
    return b"".join([*pieces, compressor.flush()])


def read(content: bytes) -> Iterator[list[bytes]]:
    """A row at a time, so that a small file cannot ask for all of its size at once."""
    stream = lzma.LZMAFile(io.BytesIO(content), format=lzma.FORMAT_XZ)  # noqa: SIM115

    def take(size: int) -> bytes:
        if len(data := stream.read(size)) < size:
            raise EOFError
        return data

    try:
        while stream.peek():
            [cells] = unpack("<I", take(4))
            if cells > MAX_CELLS:
                raise InputError(f"a row has over {MAX_CELLS:,} cells")
            ends = [0, *accumulate(unpack(f"<{cells}I", take(4 * cells)))]
            if ends[-1] > MAX_ROW_NODES:
                raise InputError(f"a row has over {MAX_ROW_NODES:,} nodes")
            planes = [take(ends[-1]) for _ in range(NODE_BYTES)]
            nodes = bytearray(NODE_BYTES * ends[-1])
            for place, plane in enumerate(planes):
                nodes[place::NODE_BYTES] = plane
            view = memoryview(nodes)
            yield [bytes(view[NODE_BYTES * a : NODE_BYTES * b]) for a, b in pairwise(ends)]
    except EOFError:
        raise InputError("it is truncated") from None
    except lzma.LZMAError as error:
        raise InputError(f"it is not a sound xz file: {error}") from None
