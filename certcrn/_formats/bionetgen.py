"""BioNetGen's generated networks (``.net``)."""

import re

from .._model.network import Network, Reaction, require_size
from .._support.errors import InputError
from .decoding import at_line, numbered_lines
from .tidy import tidy_network

Lines = list[tuple[int, str]]


def _blocks(text: str) -> dict[str, Lines]:
    blocks: dict[str, Lines] = {}
    current = None
    for number, line in numbered_lines(text):
        word, *rest = line.split()
        title = " ".join(rest)
        if word == "begin" and title != "model":
            if current is not None or title in blocks:
                raise InputError(f"line {number}: 'begin {title}' is out of place")
            current = title
            blocks[title] = []
        elif word == "end":
            current = None
        elif current is not None:
            blocks[current].append((number, line))
    if current is not None:
        raise InputError(f"'begin {current}' has no end; is the file cut short?")
    if "reaction rules" in blocks and "reactions" not in blocks:
        raise InputError("this holds rules, not reactions; run BioNetGen's generate_network on it")
    for title in ("species", "reactions"):
        if not blocks.get(title):
            raise InputError(f"there are no {title}: expected a block 'begin {title}'")
    return blocks


def read_net(text: str) -> Network:
    blocks = _blocks(text)
    require_size(len(blocks["reactions"]), len(blocks["species"]))
    names: dict[str, str] = {}
    fixed, seen = set(), set()
    for number, line in blocks["species"]:
        with at_line(number):
            match = re.match(r"0*([1-9][0-9]*)\s+(\S+)", line)
            if match is None:
                raise InputError("expected a species' index from 1 up, then its pattern")
            index, name = match[1], match[2].replace("$", "")
            if index in names or name in seen or not name:
                raise InputError(f"species {index} repeats an index or a pattern, or has none")
            names[index] = name
            seen.add(name)
            if "$" in match[2]:
                fixed.add(name)
    reactions = []
    for number, line in blocks["reactions"]:
        with at_line(number):
            cells = re.sub(r", ?", ",", " ".join(line.split())).split()
            if len(cells) < 4:
                raise InputError("expected a reaction's index, reactants, products and rate")
            reactions.append(
                Reaction(_side(cells[1], names), _side(cells[2], names), f"R{cells[0]}")
            )
    return tidy_network(reactions, list(names.values()), fixed, [])


def _side(text: str, names: dict[str, str]) -> dict[str, int]:
    side: dict[str, int] = {}
    for index in text.split(","):
        if index != "0":
            if (name := names.get(index.lstrip("0"))) is None:
                raise InputError(f"{index[:40]!r} is not the index of a species")
            side[name] = side.get(name, 0) + 1
    return side
