"""The solver's state as stored for `--resume`.

Two slots are written in turn, each with a checksum, so that a crash during one leaves the other.
"""

import struct
import zlib
from dataclasses import dataclass

import numpy as np

from ropesim.results.reader import Result

_HEADER = struct.Struct("<qq")
_CHECKSUM = struct.Struct("<I")


@dataclass(frozen=True)
class Checkpoint:
    rows: int  # of the time axis, when the state was taken
    frames: int
    state: bytes

    def packed(self) -> np.ndarray:
        body = _HEADER.pack(self.rows, self.frames) + self.state
        return np.frombuffer(_CHECKSUM.pack(zlib.crc32(body)) + body, np.uint8)


def latest_checkpoint(result: Result) -> Checkpoint | None:
    sound = []
    for slot in result["restart"]:
        checksum, body = slot[: _CHECKSUM.size].tobytes(), slot[_CHECKSUM.size :].tobytes()
        if len(body) > _HEADER.size and _CHECKSUM.unpack(checksum)[0] == zlib.crc32(body):
            rows, frames = _HEADER.unpack_from(body)
            if rows <= result.rows("time") and frames <= result.rows("frames/time"):
                sound.append(Checkpoint(rows, frames, body[_HEADER.size :]))
    return max(sound, key=lambda checkpoint: checkpoint.rows, default=None)
