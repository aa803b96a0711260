"""One model out of a compressed file or a COMBINE archive. Nothing is unpacked to disk."""

import io
import posixpath
import re
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib import import_module
from typing import TYPE_CHECKING

from .._support.errors import InputError
from .._support.files import read_limited
from .._support.notation import listing
from .siblings import Siblings

if TYPE_CHECKING:
    import zipfile

ZIP = b"PK\x03\x04"
COMPRESSIONS = {  # by extension: how the data starts, and the module that reads it
    ".gz": (rb"\x1f\x8b", "gzip"),
    ".bz2": (rb"BZh[1-9](1AY&SY|\x17rE8P\x90)", "bz2"),
    ".xz": (rb"\xfd7zXZ\0", "lzma"),
}


@contextmanager
def archive_errors() -> Iterator[None]:
    """Report the many ways in which the standard library says that an archive is damaged."""
    import lzma
    import tarfile
    import zipfile

    damaged = (zipfile.BadZipFile, tarfile.TarError, lzma.LZMAError, zlib.error, EOFError)
    try:
        yield
    except InputError:
        raise
    except (*damaged, OSError, RuntimeError, ValueError, OverflowError, MemoryError) as error:
        raise InputError(f"the archive is damaged or cannot be opened: {error}") from None


def without_compression(name: str) -> str:
    stem, extension = posixpath.splitext(name)
    return stem if extension.lower() in COMPRESSIONS else name


def unpack(name: str, data: bytes, siblings: Siblings) -> tuple[str, bytes, Siblings]:
    if module := next((m for start, m in COMPRESSIONS.values() if re.match(start, data)), None):
        with archive_errors(), import_module(module).open(io.BytesIO(data)) as stream:
            _refuse_tar(stream.read(512))
            stream.seek(0)
            data = read_limited(stream)
    _refuse_tar(data)
    if data.startswith(ZIP):
        return _combine_model(data)
    return without_compression(name), data, siblings  # a browser may have unpacked it already


def _refuse_tar(head: bytes) -> None:
    if head[257:262] == b"ustar" and b"\0" in head[:257]:
        raise InputError("this is an archive of files; 'certcrn survey' reads those")


def has_manifest(archive: "zipfile.ZipFile") -> bool:
    """Tell a COMBINE archive, which is one model, from a zip file of many."""
    return "manifest.xml" in map(posixpath.normpath, archive.namelist())


def _combine_model(data: bytes) -> tuple[str, bytes, Siblings]:
    import zipfile

    with archive_errors():
        archive = zipfile.ZipFile(io.BytesIO(data))
    if not has_manifest(archive):
        raise InputError(
            "a zip file without manifest.xml is not a COMBINE archive; "
            "'certcrn survey' reads zip files of models"
        )
    location = _main_model(_member(data, "", "manifest.xml"))
    return (
        location,
        _member(data, "", location),
        partial(_member, data, posixpath.dirname(location)),
    )


def _member(data: bytes, folder: str, path: str) -> bytes:
    import zipfile

    archive = zipfile.ZipFile(io.BytesIO(data))
    for name in archive.namelist():
        if posixpath.normpath(name) == posixpath.normpath(posixpath.join(folder, path)):
            return zip_member(archive, name)
    raise InputError(f"the archive does not hold {path!r}")


def zip_member(archive: "zipfile.ZipFile", name: "str | zipfile.ZipInfo") -> bytes:
    with archive_errors(), archive.open(name) as stream:
        return read_limited(stream)


def _main_model(manifest: bytes) -> str:
    from .xml import decode_xml, scan

    try:
        entries = scan(decode_xml(manifest), "content")[1]
    except InputError as error:
        raise InputError(f"manifest.xml: {error}") from None
    models = [e for e in entries if "sbml" in e.get("format", "").lower() and "location" in e]
    masters = [e for e in models if e.get("master") in ("true", "1")]
    locations = sorted({e["location"].lstrip("/") for e in masters or models})
    if not locations:
        raise InputError("the archive's manifest lists no SBML model")
    if len(locations) > 1:
        raise InputError(
            f"the archive has several SBML models and no single master: {listing(locations)}; "
            "unpack it and name one"
        )
    return locations[0]
