"""Opening an HDF5 file that another process may be writing, or may have died writing."""

import ctypes
import os
import time
from contextlib import suppress
from pathlib import Path

import h5py

# HDF5 rereads what fails its checksum, doubling its wait from 1 ns: 30 tries take about a second.
_READ_ATTEMPTS = 30
# A writer is locked for a moment before it switches to shared mode.
_LOCKED_WAITS = (0.02, 0.1, 0.3)


def open_shared(path: Path) -> h5py.File:
    for wait in _LOCKED_WAITS:
        try:
            return _open_swmr(path)
        except OSError as error:
            if "open for write" not in str(error) and "lock" not in str(error):
                break
            time.sleep(wait)
    # HDF5 refuses a second mode for a file that this process already has open.
    return h5py.File(path, "r")


def _open_swmr(path: Path) -> h5py.File:
    access = h5py.h5p.create(h5py.h5p.FILE_ACCESS)
    # The default of 100 tries would wait for ever on a damaged file, and h5py has no setting.
    with suppress(OSError, AttributeError):
        library = ctypes.CDLL(h5py.h5p.__file__)
        library.H5Pset_metadata_read_attempts(ctypes.c_int64(access.id), _READ_ATTEMPTS)
    flags = h5py.h5f.ACC_RDONLY | h5py.h5f.ACC_SWMR_READ
    return h5py.File(h5py.h5f.open(os.fsencode(path), flags, fapl=access))
