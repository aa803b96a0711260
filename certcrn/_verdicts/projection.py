"""The single-species network along a direction (Johnston, Pantea, Donnell, Section 3.1)."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass

from .._model.names import displayed, names_of
from .._model.network import Complex, Network
from .._search.geometry import Geometry, Sweep, negated
from .._support.deadline import Deadline
from .._support.errors import InputError
from .._support.notation import html_table, listing, name_list, quoted
from .._support.numbers import Number, dot, exact, written
from ..checker import PROPERTIES, Arrow, Rational
from .certificate import envelope, numbers_as_text
from .result import Result, direction_text, spoken


@dataclass(frozen=True, repr=False)
class Projection:
    """A network seen along the direction ``w``.

    ``arrows`` has the levels of each reaction's source and target. ``refutes`` names the
    properties that w itself is a witness against. ``result`` has the checked verdicts and the
    certificate for all that w or -w refutes, and is None if they refute nothing.
    """

    network: Network
    w: Mapping[str, Rational]
    arrows: tuple[Arrow, ...]
    refutes: tuple[str, ...]
    result: Result | None

    @property
    def proper(self) -> tuple[Arrow, ...]:
        """The proper subnetwork: the distinct arrows that are not self-loops, lowest first."""
        return tuple(sorted({(a, b) for a, b in self.arrows if a != b}))

    def _rows(self) -> list[tuple[str, str]]:
        def shown(arrows: Iterable[Arrow]) -> str:
            return listing((f"{written(a)} -> {written(b)}" for a, b in arrows), 40) or "empty"

        rows = [
            ("direction", f"w = {direction_text(displayed(names_of(self.network), self.w), 40)}"),
            ("projected network", shown(sorted(set(self.arrows)))),
            ("proper subnetwork", shown(self.proper)),
        ]
        if (result := self.result) is not None:
            rows += [(f"not {spoken(name)}", result._explanation(name)) for name in result.verdicts]
        else:
            rows.append(("shows", "nothing: neither w nor -w is a witness, which proves no 'yes'"))
        return rows

    def __str__(self) -> str:
        return "\n".join(f"{title}: {text}" for title, text in self._rows())

    def __repr__(self) -> str:
        refuted = ", ".join(map(spoken, self.refutes)) or "nothing"
        return f"<Projection along {direction_text(self.w)}, which refutes {refuted}>"

    def _repr_html_(self) -> str:
        return html_table(self._rows())


def project(network: Network, w: Mapping[str, Number] | Sequence[Number]) -> Projection:
    """Project the network along w, given by id or display name, or in the species' order.

    This is how to check a direction that was found by hand.

    >>> from certcrn import parse
    >>> projection = project(parse("0 <-> Y; X + Y <-> 2 X; X -> 2 X"), {"X": -1, "Y": -1})
    >>> projection.proper, projection.refutes
    (((-1, -2), (-1, 0), (0, -1)), ('endotactic', 'strongly_endotactic'))
    """
    direction = _direction(network, w)
    geometry = Geometry(network, Deadline(None))
    point = geometry.scaled(
        {k: direction[s] for k, s in enumerate(network.species) if s in direction}
    )
    forward, backward = (Sweep(geometry, p).refutations() for p in (point, negated(point)))
    claims = {}
    for name in PROPERTIES:
        if name in forward or name in backward:
            sign, found = (1, forward) if name in forward else (-1, backward)
            signed = numbers_as_text({s: sign * x for s, x in direction.items()})
            claims[name] = {"holds": False, "witness": {"w": signed, "reaction": found[name]}}
    result = Result(envelope(network, claims), network) if claims else None
    arrows = tuple((dot(r.source, direction), dot(r.target, direction)) for r in network.reactions)
    return Projection(network, direction, arrows, tuple(forward), result)


def _direction(network: Network, w: Mapping[str, Number] | Sequence[Number]) -> Complex:
    if not isinstance(w, Mapping):
        if len(w) != len(network.species):
            raise InputError(
                f"the direction has {len(w)} entries for the {len(network.species)} species "
                f"{name_list(network.species)}"
            )
        w = dict(zip(network.species, w, strict=True))
    species = set(network.species)
    ids = {name: s for s, name in names_of(network).items() if s in species}
    if len(by_id := {ids.get(name, name): x for name, x in w.items()}) < len(w):
        raise InputError("the direction names a species both by its id and by its display name")
    w = by_id
    if unknown := sorted(set(w) - species):
        raise InputError(
            f"the direction names {quoted(unknown[0])}, but the species are "
            f"{name_list(network.species)}"
        )
    return Complex({name: exact(w[name]) for name in network.species if name in w})
