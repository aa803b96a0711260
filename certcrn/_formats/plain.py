"""The formats that certcrn parses by itself."""

from .._model.model import Model
from .text import read_text


def read_plain(text: str, format: str) -> Model:
    if format == "text":
        return read_text(text)
    if format == "net":
        from .bionetgen import read_net

        return read_net(text)
    from .control import READERS

    return Model(READERS[format](text))
