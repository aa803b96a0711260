"""Running out of memory is reported, and is never taken for a rejected certificate."""

import gc
import subprocess
import sys

import pytest

import certcrn
from certcrn._cli import commands
from certcrn._search import strategy

from .support import COMMAND, paper, verdicts

FILL = """
from certcrn._support.memory import memory_watched
try:
    with memory_watched():
        filler = None
        while True:
            filler = (filler,)
except MemoryError:
    room = bytearray(2**20)
"""

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="relies on ulimit and /proc")


def limited(flag, *command):
    shell = ["sh", "-c", f'ulimit {flag} 120000 && exec "$@"', "sh", *command]
    return subprocess.run(shell, capture_output=True, encoding="utf-8", timeout=300)


@linux_only
def test_the_command_says_so(tmp_path):
    path = tmp_path / "wide.crn"
    complexes = (" + ".join(f"X{k + j}" for j in range(20)) for k in range(60_000))
    path.write_text("".join(f"{y} -> 0\n" for y in complexes), "utf-8")
    run = limited("-v", *COMMAND, "check", path)
    assert (run.returncode, run.stdout) == (3, "")
    assert run.stderr.startswith("certcrn: out of memory")


@linux_only
@pytest.mark.parametrize("flag", ["-v", "-d"])
def test_the_alarm_leaves_room_to_handle_it(flag):
    run = limited(flag, sys.executable, "-c", FILL)
    assert (run.returncode, run.stderr) == (0, "")


@pytest.mark.parametrize("running", [True, False])
def test_the_collector_is_left_as_it_was_found(running):
    (gc.enable if running else gc.disable)()
    try:
        with pytest.raises(certcrn.InputError):
            certcrn.parse("A + -> B")
        certcrn.verify(certcrn.fate(certcrn.parse("A -> B")).certificate)
        assert gc.isenabled() is running
    finally:
        gc.enable()


def raising(error):
    def function(*_):
        raise error

    return function


def test_no_room_for_a_library_is_told_from_other_errors(cli, monkeypatch):
    monkeypatch.setattr(commands, "check", raising(ImportError("x.so: failed to map segment")))
    assert "out of memory" in cli("check", "-r", "A -> B").err
    monkeypatch.setattr(commands, "check", raising(ImportError("no module x")))
    with pytest.raises(ImportError):
        cli("check", "-r", "A -> B")


def test_what_the_search_had_found_is_kept(monkeypatch):
    monkeypatch.setattr(strategy._Search, "_branch", raising(MemoryError()))
    result = certcrn.check(paper("figure-1b"))
    assert verdicts(result) == [None, False, False]
    assert result.lower_endotactic.explanation == "out of memory"
