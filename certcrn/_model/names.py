"""Display names: what text for people calls a species. Certificates keep the ids."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import TypeVar

from .._support.notation import printable, quoted
from .network import Network, Reaction

T = TypeVar("T")


def distinct_names(names: Mapping[str, str], ids: Iterable[str]) -> dict[str, str]:
    """Keep the names that differ from their ids, and add the id to one that two species share."""
    shown = {key: " ".join(names.get(key, "").split()) or key for key in (*ids, *names)}
    shown = {key: printable(name) for key, name in shown.items() if name != key} | {
        key: key for key, name in shown.items() if name == key
    }
    while True:
        count = Counter(shown.values())
        shared = [
            key for key, name in shown.items() if name != key and (count[name] > 1 or name in shown)
        ]
        if not shared:
            return {key: name for key, name in shown.items() if name != key}
        shown |= {key: f"{shown[key]} ({key})" for key in shared}


def display(names: Mapping[str, str], species: str) -> str:
    """Return the printable name of a species, given ``Model.names``."""
    return printable(names.get(species, species))


def displayed(names: Mapping[str, str], vector: Mapping[str, T]) -> dict[str, T]:
    """Return a complex or a functional with display names for keys, for ``linear_form``."""
    return {names.get(species, species): x for species, x in vector.items()}


def displayed_reaction(names: Mapping[str, str], reaction: Reaction) -> Reaction:
    sides = (displayed(names, side) for side in (reaction.source, reaction.target))
    return Reaction(next(sides), next(sides), reaction.label)


def displayed_note(names: Mapping[str, str], note: str) -> str:
    """Put display names into a note that ends in a list of ids, after a colon or "for"."""
    head, colon, tail = note.partition(": " if ": " in note else " for ")
    listed = re.compile(r"(?:^|(?<=, ))\w+(?=, | and \d+ more$|$)")
    return head + colon + listed.sub(lambda m: quoted(names[m[0]]) if m[0] in names else m[0], tail)


def names_of(network: Network) -> Mapping[str, str]:
    return network._origin.names if network._origin else {}
