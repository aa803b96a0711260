"""Reading and writing files so that errors name the file and nothing is half written."""

import os
import stat
from collections.abc import Iterable
from typing import IO

from .errors import InputError
from .limits import MAX_BYTES

StrPath = str | os.PathLike[str]


def read_limited(stream: IO[bytes]) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(2**20):
        size += len(chunk)
        if size > MAX_BYTES:
            raise InputError(f"larger than the limit of {MAX_BYTES // 2**20} MiB")
        chunks.append(chunk)
    return b"".join(chunks)


def read_bytes(path: StrPath) -> bytes:
    try:
        with open(path, "rb") as file:
            return read_limited(file)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be read: {error.strerror}") from None
    except InputError as error:
        raise InputError(f"{os.fspath(path)}: {error}") from None


def write_atomically(path: StrPath, content: str | bytes | Iterable[str]) -> None:
    """Replace the file in one step, so that a failure leaves the old one whole."""
    parts = [content] if isinstance(content, str | bytes) else content
    chunks = (p if isinstance(p, bytes) else p.encode("utf-8", "backslashreplace") for p in parts)
    try:
        mode = os.stat(path).st_mode if os.path.exists(path) else None
        if mode is not None and not stat.S_ISREG(mode):
            with open(path, "wb") as device:  # a pipe or /dev/stdout must not be replaced
                device.writelines(chunks)
            return
        target = os.path.realpath(path)
        scratch = os.path.join(os.path.dirname(target), f".{os.urandom(8).hex()}.tmp")
        try:
            with open(scratch, "xb") as file:
                file.writelines(chunks)
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:
                os.chmod(scratch, stat.S_IMODE(mode))
            os.replace(scratch, target)
        finally:
            if os.path.exists(scratch):
                os.unlink(scratch)
    except OSError as error:
        raise InputError(f"{os.fspath(path)}: cannot be written: {error.strerror}") from None
