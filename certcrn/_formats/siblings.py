"""The other files that a model may refer to: those in its folder or its archive, and no more."""

import os
from collections.abc import Callable
from functools import partial

from .._support.errors import InputError
from .._support.files import read_bytes

Siblings = Callable[[str], bytes]  # takes a normalised path, relative to the model's folder


def no_siblings(path: str) -> bytes:
    raise InputError(f"the model refers to the file {path!r}, but was not read from a folder")


def folder_siblings(folder: str) -> Siblings:
    return partial(_read_inside, os.path.realpath(folder))


def _read_inside(folder: str, path: str) -> bytes:
    target = os.path.realpath(os.path.join(folder, path))
    if os.path.commonpath([folder, target]) != folder:
        raise InputError(f"the model refers to {path!r}, which is outside its folder")
    if not os.path.isfile(target):
        raise InputError(f"the model refers to {path!r}, which is not a file in its folder")
    return read_bytes(target)
