"""The survey's folder. ``results.jsonl`` is a journal during a run, and is tidied at its end."""

import contextlib
import hashlib
import json
import os
import re
from collections.abc import Callable
from typing import IO, Self

import filelock

from .._support.errors import InputError
from .._support.files import read_bytes, write_atomically
from .._version import __version__
from .inputs import Item
from .row import PERMANENCE, VERDICTS, Outcome, Row, Settings, answered
from .table import csv_lines

FORMAT, VERSION = "certcrn-survey", 1
_FOLDERS = {
    "certificate": "certificates",
    "permanence_certificate": "permanence",
    "fate_certificate": "fate",
}
_STEM, _UNSAFE = re.compile(r"[\w-][\w.-]*"), re.compile(r"[^\w.-]|^\.", re.ASCII)
_EXTENSION = re.compile(r"\.[A-Za-z]+(\.gz)?(?=$|:\d+$)")
_WRITING = os.O_WRONLY | os.O_CREAT | os.O_TRUNC | getattr(os, "O_BINARY", 0)


def _is_final(row: Row) -> bool:
    """Tell whether another release has no cause to try again. Equations have no network."""
    return row["status"] == "decided" or (row["status"] == "error" and bool(answered(row)))


class Folder:
    def __init__(self, path: str) -> None:
        self.path = path
        self.rows: dict[str, Row] = {}
        self._lines: dict[str, str] = {}  # the rows of this run, as the journal has them
        self._names: dict[str, tuple[str, str]] = {}  # input -> its label, and its files' stem
        self._taken: set[tuple[str, str]] = set()
        self._made: dict[str, str] = {}  # the path of each folder of certificates that is in use
        self._open = contextlib.ExitStack()

    def _file(self, *names: str) -> str:
        return os.path.join(self.path, *names)

    def __enter__(self) -> Self:
        with contextlib.ExitStack() as stack:
            self._claim(stack)
            self._read()
            self._rewrite()  # a kill may have left half a line
            self._journal: IO[str] = stack.enter_context(
                open(self._file("results.jsonl"), "a", encoding="utf-8", newline="\n")
            )
            self._open = stack.pop_all()
        return self

    def __exit__(self, *_: object) -> None:
        self._open.close()

    def _claim(self, stack: contextlib.ExitStack) -> None:
        """Make the folder, or make sure that it is a survey's and that no other run is using it."""
        marker = self._file("survey.json")
        if not os.path.exists(marker):
            for name in ("results.jsonl", "results.csv", *_FOLDERS.values()):
                if os.path.exists(self._file(name)):
                    raise InputError(
                        f"{self.path}: holds {name} but no survey.json; choose another folder"
                    )
            os.makedirs(self.path, exist_ok=True)
            write_atomically(marker, json.dumps({"format": FORMAT, "version": VERSION}) + "\n")
        try:
            known = json.loads(read_bytes(marker)) == {"format": FORMAT, "version": VERSION}
        except (ValueError, RecursionError):
            known = False
        if not known:
            raise InputError(f"{marker}: not a survey folder of version {VERSION}")
        try:
            stack.enter_context(filelock.FileLock(self._file(".lock"), timeout=0))
        except filelock.Timeout:
            raise InputError(f"{self.path}: another survey is writing here") from None
        except (OSError, NotImplementedError):
            pass  # some network file systems have no locks

    def _read(self) -> None:
        with (
            contextlib.suppress(FileNotFoundError),
            open(self._file("results.jsonl"), "rb") as file,
        ):
            for line in file:
                with contextlib.suppress(ValueError, RecursionError):
                    match json.loads(line):
                        case {"input": str(key), "file": str(), "status": str()} as row:
                            self.rows[key] = dict(row)
        for key, row in self.rows.items():
            path = next((str(row[field]) for field in _FOLDERS if row.get(field)), "")
            self._name(key, row["file"], path.removesuffix(".json").rpartition("/")[2])

    def _name(self, key: str, label: str, stem: str) -> None:
        self._names[key] = label, stem
        self._taken |= {("label", label), ("stem", stem.lower())}

    def reserve(self, item: Item) -> None:
        """Give the input a label and a file name that no other has, even where case is ignored."""
        label, stem = self._names.get(item.key, ("", ""))
        if not label:
            label = item.key.lstrip("./") if ("label", item.name) in self._taken else item.name
            label = item.key if ("label", label) in self._taken else label
        if not _STEM.fullmatch(stem):
            base = _EXTENSION.sub("", item.name.rpartition("/")[2])
            stem = _UNSAFE.sub("_", base)[:100] or "_"
            if ("stem", stem.lower()) in self._taken:
                stem += "-" + hashlib.sha256(os.fsencode(item.key)).hexdigest()[:12]
        self._name(item.key, label, stem)

    def stages_due(self, item: Item, settings: Settings) -> list[str]:
        """Return the stages that the input's row lacks, which is all of them if it is outdated."""
        if (row := self.rows.get(item.key)) is None:
            return settings.stages
        current = (
            row.get("sha256", "") == item.sha256
            and not row.get("retry")
            and all(row.get(key) == value for key, value in settings.reading.items())
            and row.get("timeout", settings.timeout) >= settings.timeout
            and (_is_final(row) or row.get("tool") == __version__)
            and all(self._digest(row[k]) == row.get(f"{k}_sha256") for k in _FOLDERS if row.get(k))
        )
        if not current:
            return settings.stages
        return [
            s for s in settings.stages if s not in row and (s != PERMANENCE or "species" in row)
        ]

    def _digest(self, name: str) -> str:
        try:
            with open(self._file(name), "rb") as file:
                return hashlib.file_digest(file, "sha256").hexdigest()
        except OSError:
            return ""

    def record(self, item: Item, outcome: Outcome) -> None:
        """Write the certificates, then the row, so that a row never points at a missing file."""
        label, stem = self._names[item.key]
        kept = {} if VERDICTS in outcome.row else self.rows[item.key]  # later stages add to a row
        row = {"file": label, **kept, **outcome.row}
        for field, text in outcome.certificates.items():
            row[field] = f"{_FOLDERS[field]}/{stem}.json"
            row[f"{field}_sha256"] = hashlib.sha256(data := text.encode()).hexdigest()
            self._store(_FOLDERS[field], f"{stem}.json", data)
        row |= {"input": item.key, "sha256": item.sha256, "tool": kept.get("tool", __version__)}
        self._lines[item.key] = json.dumps(row) + "\n"
        self._journal.write(self._lines[item.key])
        self._journal.flush()
        if item.key in self.rows:
            self._discard(self.rows[item.key], row)
        self.rows[item.key] = row

    def _store(self, folder: str, name: str, data: bytes) -> None:
        """Write a certificate in one step.

        There is no waiting for the disk, since a row whose certificate lacks its hash is redone.
        """
        if folder not in self._made:
            self._made[folder] = self._file(folder, "")
            os.makedirs(self._made[folder], exist_ok=True)
        path, scratch = self._made[folder] + name, self._made[folder] + ".unfinished"
        try:
            file = os.open(scratch, _WRITING, 0o666)
            try:
                while data:
                    data = data[os.write(file, data) :]
            finally:
                os.close(file)
            os.replace(scratch, path)
        except OSError as error:
            with contextlib.suppress(OSError):
                os.unlink(scratch)
            raise InputError(f"{path}: cannot be written: {error.strerror}") from None

    def _discard(self, old: Row, new: Row) -> None:
        """Remove the certificates that only an outdated row pointed at."""
        for field, folder in _FOLDERS.items():
            if old.get(field) and old[field] != new.get(field):
                with contextlib.suppress(OSError):
                    os.unlink(self._file(folder, os.path.basename(old[field])))

    def finish(self, order: list[str], covers: Callable[[str], bool]) -> int:
        """Put the rows in order and drop those of vanished inputs. Count those of other inputs."""
        current = {key: self.rows.pop(key) for key in order}
        vanished = [self.rows.pop(key) for key in list(self.rows) if covers(key)]
        others = len(self.rows)
        self.rows |= current
        self._journal.close()
        self._rewrite()
        for row in vanished:
            self._discard(row, {})
        write_atomically(self._file("results.csv"), csv_lines(self.rows.values()))
        return others

    def _rewrite(self) -> None:
        lines = (self._lines.get(key) or json.dumps(row) + "\n" for key, row in self.rows.items())
        write_atomically(self._file("results.jsonl"), lines)
