"""Writing several files into a folder that may hold the user's own."""

from collections.abc import Mapping
from pathlib import Path

from .errors import InputError
from .files import read_bytes, write_atomically


def refuse_to_replace(files: Mapping[Path, bytes]) -> None:
    for path, content in files.items():
        if path.exists() and read_bytes(path) != content:
            raise InputError(f"{path}: a different file is there; move it, or use another folder")


def write_all(files: Mapping[Path, bytes]) -> None:
    for path, content in files.items():
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
