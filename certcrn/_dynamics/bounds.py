"""The search for upper bounds: conservation laws, and functionals with drains."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence

from .._search.linear import System
from .._search.simplex import Row, Solution
from .._support.deadline import Deadline
from .._support.numbers import combination, coprime, dot
from .._verdicts.certificate import Document, numbers_as_text
from ..checker import Rational
from .knowledge import Knowledge
from .replay import drain_degree, is_outgrown

Vector = Mapping[str, Rational]


class Cone:
    """The functionals p >= 0 on some species with p.v = 0, or p.v <= 0, for some vectors v."""

    def __init__(
        self, species: Sequence[str], vectors: Iterable[Vector], equal: bool, deadline: Deadline
    ) -> None:
        self._species = species
        self._number = {name: k for k, name in enumerate(species)}
        self._system = System(deadline, range(len(species)))
        for row in {tuple(sorted(self._row(v, -1).items())): None for v in vectors}:
            if row:
                self._system.add(Row(dict(row), 0, equal))

    def _row(self, vector: Vector, sign: int) -> dict[int, int]:
        return coprime({self._number[s]: sign * x for s, x in vector.items() if s in self._number})

    def positive_on(self, vector: Vector) -> dict[str, int] | None:
        """Return a functional of the cone that is positive on the vector."""
        slack = self._system.add(Row(self._row(vector, 1), 1))
        outcome = self._system.solve()
        self._system.remove(slack)
        if not isinstance(outcome, Solution):
            return None
        return coprime({self._species[k]: outcome.point[k] for k in sorted(outcome.point)})

    def covering(self, vectors: Sequence[Vector]) -> Iterator[dict[str, int]]:
        """Yield functionals until each of these vectors, on which none is negative, has one."""
        while vectors and (p := self.positive_on(combination(*((1, v) for v in vectors)))):
            yield p
            vectors = [v for v in vectors if not dot(p, v)]


def conservation_steps(known: Knowledge) -> Iterator[Document]:
    system = known.system
    cone = Cone(system.species, (t.change for t in system.terms), True, known.deadline)
    for p in cone.covering([{name: 1} for name in system.species if name not in known.upper]):
        yield {"rule": "conservation", "weights": numbers_as_text(p)}


def drain_steps(known: Knowledge) -> Iterator[Document]:
    """Yield candidates that cancel every unbounded gain, then some whose drains outgrow gains."""
    drains: dict[str, dict[int, Rational]] = {}
    for index, term in enumerate(known.system.terms):
        for name in term.exponents:
            wanted = name not in known.upper and term.change.get(name, 0) < 0
            if wanted and (degree := drain_degree(known, term, name)):
                drains.setdefault(name, {})[index] = degree
    yield from _functional(known, drains, {})
    degrees = {name: max(found.values()) for name, found in drains.items()}
    steepest = {s: [i for i, a in drains[s].items() if a == degrees[s]] for s in drains}
    if any(degree != 1 for degree in degrees.values()) or _has_slow_growth(known, degrees):
        yield from _functional(known, steepest, degrees)
        for name in degrees:
            yield from _functional(known, {name: steepest[name]}, {name: degrees[name]})


def _has_slow_growth(known: Knowledge, degrees: Vector) -> bool:
    terms = known.changing(degrees)
    return any(is_outgrown(known, t, degrees) and not is_outgrown(known, t, {}) for t in terms)


def _functional(
    known: Knowledge, drains: Mapping[str, Collection[int]], degrees: Vector
) -> Iterator[Document]:
    """Make as many drains work as can, drop the species left without one, and repeat."""
    terms = known.system.terms
    while drains:
        support = [s for s in known.system.species if s in drains or s in known.upper]
        degrees = {name: a for name, a in degrees.items() if name in drains}
        unbounded = (
            t.change for t in known.changing(support) if not is_outgrown(known, t, degrees)
        )
        cone = Cone(support, unbounded, False, known.deadline)
        losses = {
            name: combination(*((-1, terms[index].change) for index in indices))
            for name, indices in drains.items()
        }
        p = coprime(combination(*((1, q) for q in cone.covering(list(losses.values())))))
        drained = {name: drains[name] for name in drains if dot(p, losses[name]) > 0}
        if all(name in drained or name in known.upper for name in p):
            chosen = {
                name: next(i for i in indices if dot(p, terms[i].change) < 0)
                for name, indices in drained.items()
                if name in p
            }
            if chosen:
                weights = numbers_as_text({name: p[name] for name in support if name in p})
                yield {"rule": "drain", "weights": weights, "drains": chosen}
            return
        drains = drained
