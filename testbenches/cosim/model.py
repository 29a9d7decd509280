"""The model in Python, through the C interface."""

import ctypes
import enum
import functools
from ctypes import POINTER, byref, c_char_p, c_uint32, c_uint64, c_void_p
from typing import NamedTuple

from .tools import Failure, shared_library


class Role(enum.Enum):
    INPUT = 1
    OUTPUT = 2
    WIRE = 4
    REGISTER = 8
    COUNTER = 16


class Signal(NamedTuple):
    name: str
    rtl: str
    width: int
    role: Role


class _Signal(ctypes.Structure):
    _fields_ = (("name", c_char_p), ("rtl", c_char_p), ("width", c_uint32), ("role", c_uint32))


@functools.cache
def _library() -> ctypes.CDLL:
    library = ctypes.CDLL(str(shared_library()))
    library.cachetuner_create.restype = c_void_p
    library.cachetuner_last_error.restype = c_char_p
    library.cachetuner_set.argtypes = [c_void_p, c_char_p, c_uint64]
    library.cachetuner_get.argtypes = [c_void_p, c_char_p, POINTER(c_uint64)]
    return library


def _require(status: int) -> None:
    if status:
        raise Failure(_library().cachetuner_last_error().decode())


class Model:
    """A tuner, to be used in a `with` statement. The arguments are those of cachetuner_create."""

    def __init__(self, space: str = "", hw: str = "", settings: str = "") -> None:
        self._handle = c_void_p(_library().cachetuner_create(space.encode(), hw.encode(), settings.encode()))
        _require(not self._handle)

    def __enter__(self) -> "Model":  # noqa: PYI034 (Self needs Python 3.11)
        return self

    def __exit__(self, *_: object) -> None:
        _library().cachetuner_destroy(self._handle)
        self._handle = c_void_p()

    def __setitem__(self, name: str, value: int) -> None:
        _require(_library().cachetuner_set(self._handle, name.encode(), value))

    def __getitem__(self, name: str) -> int:
        value = c_uint64()
        _require(_library().cachetuner_get(self._handle, name.encode(), byref(value)))
        return value.value

    def tick(self) -> None:
        _require(_library().cachetuner_tick(self._handle))

    def signals(self) -> list[Signal]:
        count, raw, signals = c_uint32(), _Signal(), []
        _require(_library().cachetuner_signal_count(self._handle, byref(count)))
        for index in range(count.value):
            _require(_library().cachetuner_signal(self._handle, index, byref(raw)))
            signals.append(Signal(raw.name.decode(), raw.rtl.decode(), raw.width, Role(raw.role)))
        return signals
