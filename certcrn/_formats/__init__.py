"""From files and text to networks. Each format has a module, imported when it is needed."""

import hashlib
import os
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from .._model.model import Model
from .._model.network import Network, Origin
from .._support.errors import InputError
from .._support.files import StrPath, read_bytes
from .._support.notation import printable
from .decoding import decode
from .detect import FORMATS, WITH_RATE_LAWS, detect_format, head_of
from .siblings import Siblings, folder_siblings, no_siblings
from .unpack import unpack

if TYPE_CHECKING:
    from .sbml.document import Document

__all__ = ["FORMATS", "Input", "has_rate_laws", "load", "parse", "read", "sbml_behind"]


@dataclass(frozen=True)
class Input:
    """Bytes to be read, with the name that messages use and the files that they may refer to."""

    name: str
    data: bytes
    format: str | None = None
    siblings: Siblings = no_siblings
    fixed: tuple[str, ...] = ()  # further species to hold constant
    mass_action: bool = False  # whether to set the file's laws aside

    @classmethod
    def of_file(cls, path: StrPath, format: str | None = None) -> "Input":
        name = os.fspath(path)
        return cls(name, read_bytes(path), format, folder_siblings(os.path.dirname(name)))

    @classmethod
    def of_text(cls, text: str, format: str | None = None) -> "Input":
        return cls("<text>", text.encode("utf-8-sig", "surrogatepass"), format)


def load(source: Input) -> Network:
    return load_model(source).network


def load_model(source: Input) -> Model:
    try:
        if source.format not in (None, *FORMATS):
            raise InputError(f"unknown format {source.format!r}; choose from {', '.join(FORMATS)}")
        name, data, siblings = unpack(source.name, source.data, source.siblings)
        if len(data) < 4096 and not head_of(data):
            raise InputError("there are no reactions: the input is empty")
        kind = source.format or detect_format(name, data)
        plain = Input(source.name, data, kind, siblings)
        model = _model_in(plain)
    except InputError as error:
        raise InputError(printable(f"{source.name}: {error}")) from None
    digest = hashlib.sha256(source.data).hexdigest()
    laws = plain if kind in WITH_RATE_LAWS else None
    name = os.path.basename(source.name)
    origin = Origin(name, kind, digest, laws, printable(source.name), model._laws, model.names)
    return replace(model, _origin=origin)


def _model_in(source: Input) -> Model:
    if source.format in WITH_RATE_LAWS:
        from .sbml.reactions import reaction_list

        return Model(reaction_list(_sbml_in(source)))
    from .plain import read_plain

    return read_plain(decode(source.data), source.format or "")


def _sbml_in(source: Input) -> "Document":
    if source.format == "antimony":
        from .antimony import read_antimony

        return read_antimony(decode(source.data))
    from .sbml.flatten import read_sbml

    return read_sbml(source.data, source.siblings)


def has_rate_laws(network: Network) -> bool:
    """Tell whether the network is the reaction list of a model, whose laws may say otherwise."""
    return network._origin is not None and network._origin.format in WITH_RATE_LAWS


def sbml_behind(network: Network) -> "Document":
    """Parse the model again. Networks keep its bytes, which take far less memory than libSBML."""
    if network._origin is None or network._origin.source is None:
        raise InputError("a certificate holds no rate laws; read the model's own file")
    return _sbml_in(network._origin.source)


def read(path: StrPath, format: str | None = None) -> Network:
    """Read a network from a file, in the format given or the one that its name and content show."""
    return load(Input.of_file(path, format))


def parse(text: str, format: str | None = None) -> Network:
    """Read a network from a string, by default as reaction text.

    >>> print(parse("A + A <-> B; B -> 0"))
    2 A -> B
    B -> 2 A
    B -> 0
    """
    return load(Input.of_text(text, format))
