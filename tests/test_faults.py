"""Files stay whole when writing fails."""

import os

import pytest

from certcrn import InputError
from certcrn._support.files import write_atomically


def test_a_failed_write_leaves_the_old_file_and_no_scratch(tmp_path):
    def parts():
        yield "new"
        raise OSError(28, "No space left on device")

    path = tmp_path / "kept.json"
    write_atomically(path, "old κ")
    with pytest.raises(InputError, match=r"kept\.json: cannot be written: No space"):
        write_atomically(path, parts())
    assert path.read_bytes() == "old κ".encode()
    assert os.listdir(tmp_path) == ["kept.json"]
