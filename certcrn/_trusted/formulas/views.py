"""From equations to kinetic systems. There are three views, each finer than the one before.

"laws" adds up the flows that have the very same law, and splits each law as it is written.
"summands" opens the brackets first, and adds up the flows of each product.
"values" does the same with the parameters' values put in.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

from ...checker import Rational, require
from .algebra import Sum, combination, dot
from .equations import Equations
from .estimates import Estimator
from .events import firing
from .expressions import Obstacle
from .hidden import Hidden, Restorer
from .meaning import Meaning
from .split import Splitter
from .terms import System, Term, Vector, require_small

Flow = tuple[str, Sum | None, Vector]  # a label, a law unless it is not known, and a change

VIEWS = ("laws", "summands", "values")


class View(System):
    """``obstacles`` has the label and the cause for each flow of which little is known."""

    def __init__(
        self, splitter: Splitter, hidden: list[Hidden], name: str, laws: "View | None" = None
    ) -> None:
        """``laws`` is the first view of the same meaning, if that has been made."""
        meaning = splitter.meaning
        self.meaning, self.splitter, self._hidden = meaning, splitter, hidden
        self._unread: list[tuple[str, str]] = laws._unread if laws else []
        # Each law is expanded before the next is read. That fixes the numbers of the atoms, on
        # which the estimates depend, and so what a certificate shows.
        self.flows: list[Flow] = [
            (label, law if name == "laws" else self._expanded(law), change)
            for label, law, change in (laws.flows if laws else self._flows())
        ]
        self.obstacles = list(self._unread)
        by_law: dict[Sum, list[tuple[str, Rational, Vector]]] = {}
        terms: list[Term] = []
        for label, law, change in self.flows:
            if law is None:
                terms += self._wild(label, change, [1, -1])
            elif name == "laws":
                by_law.setdefault(law, []).append((label, 1, change))
            else:
                for product, c in law:
                    by_law.setdefault(((product, 1),), []).append((label, c, change))
        for law, flows in by_law.items():
            if law and (change := combination(*[(c, v) for _, c, v in flows])):
                labels = [*dict.fromkeys(label for label, *_ in flows)]
                most = 1 if name == "laws" else 3
                terms += self._terms(" with ".join(labels[:most]), law, change)
        equations = meaning.equations
        positive = [name for name in equations.variables if name not in equations.signed]
        require_small(terms)
        distinct: dict[object, Term] = {}
        for term in terms:
            meaning.poll()
            distinct.setdefault(term.key(), term)
        super().__init__([*positive, *(h.name for h in hidden)], distinct.values(), meaning.poll)

    def _flows(self) -> Iterator[Flow]:
        """Yield the label, law and change of each flow. Events that never end are flows too."""
        meaning, signed = self.meaning, set(self.meaning.equations.signed)
        hidden, restorer = self._hidden, Restorer(meaning, self._hidden)
        jumps = [
            (event.label, ("unknown", f"the event {event.label} sets {name}"), {name: 1})
            for name in meaning.equations.variables
            for event in meaning.setters.get(name, ())
            if firing(meaning.always, event) is None
        ]
        for label, rate, vector in (*meaning.equations.flows, *jumps):
            meaning.poll()
            change: dict[str, Rational] = {s: x for s, x in vector.items() if s not in signed}
            if hidden:
                change |= {h.name: x for h in hidden if (x := dot(h.weights, change))}
            law = None
            try:
                law = restorer.restored(meaning.of(rate)) if change else ()
            except Obstacle as obstacle:
                self._unread.append((label, str(obstacle)))
            yield label, law, change

    def _expanded(self, law: Sum | None) -> Sum | None:
        try:
            return law and self.meaning.expanded(law)
        except Obstacle:
            return law

    def _wild(self, label: str, change: Vector, signs: list[int]) -> list[Term]:
        """Return terms of which nothing is known but their signs."""
        return [Term({}, combination((x, change)), ({},), None, None, label) for x in signs]

    def _terms(self, label: str, law: Sum, change: Vector) -> list[Term]:
        try:
            split = self.splitter.split(law)
        except Obstacle as obstacle:
            self.obstacles.append((label, str(obstacle)))
            low, high = self.meaning.range_of(law)
            signs = []
            if high > 0:
                signs.append(1)
            if low < 0:
                signs.append(-1)
            return self._wild(label, change, signs)
        changes = {x: change if x > 0 else combination((x, change)) for x in {p[0] for p in split}}
        return [
            Term(dict(y), changes[sign], tuple(map(dict, below)), ceiling, floor, label)
            for sign, y, below, ceiling, floor in split
        ]

    @cached_property
    def estimator(self) -> Estimator:
        return Estimator(
            self.splitter, self.species, self.flows, {h.name: h.formula for h in self._hidden}
        )


class Views:
    """The views of one model, made when they are first asked for."""

    def __init__(
        self, equations: Equations, poll: Callable[[], None], opens_constants: bool = True
    ) -> None:
        self.equations, self.poll, self.opens_constants = equations, poll, opens_constants
        self.hidden: list[Hidden] = []  # to be set before the first view is made
        self.meanings: dict[tuple[bool, bool], Meaning] = {}
        self._views: dict[tuple[str, bool], View] = {}
        self.is_autonomous = equations.is_autonomous

    def meaning(self, values: bool = False, late: bool = False) -> Meaning:
        key = values, late and not self.is_autonomous
        if key not in self.meanings:
            self.meanings[key] = Meaning(self.equations, self.poll, *key, self.opens_constants)
        return self.meanings[key]

    def view(self, name: str, late: bool) -> View:
        """A view that is not late holds at all times, with bounds on each bounded interval."""
        require(name in VIEWS, "unknown view")
        late = late and not self.is_autonomous
        if (name, late) not in self._views:
            meaning = self.meaning(name == "values", late)
            laws = self.view("laws", late) if name == "summands" else None
            splitter = laws.splitter if laws else Splitter(meaning, finite=not late)
            self._views[name, late] = View(splitter, self.hidden, name, laws)
        return self._views[name, late]

    @cached_property
    def upset(self) -> set[str]:
        """The variables that an event may set to something that is not positive."""
        view, upset = self.view("laws", False), set()
        for name in self.equations.variables:
            for event in view.meaning.setters.get(name, ()):
                try:
                    split = view.splitter.split(view.meaning.of(event.assignments[name]))
                except Obstacle:
                    split = []
                if any(part.sign < 0 for part in split) or all(p.floor is None for p in split):
                    upset.add(name)
        return upset
