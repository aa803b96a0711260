"""The tree of cases in a search for a siphon. A case costs what it touches, and no more."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import islice

from .._trusted.rules.clauses import Clause, Clauses, not_all_of

Tree = list[str | None]


class Cases(Clauses):
    """Clauses that also list the species known to be in the set, which are usually few."""

    def __init__(self, clauses: Iterable[Clause]) -> None:
        super().__init__(clauses)
        self._members: list[tuple[int, str]] = []  # each with its place in ``known``

    def allows(self, kept: int, clauses: Sequence[Clause]) -> bool:
        possible, members = super().allows(kept, clauses), self._members
        while members and members[-1][0] >= kept:
            members.pop()
        fresh = zip(range(len(self.known) - 1, kept - 1, -1), reversed(self.known), strict=False)
        members += reversed([(place, name) for place, (name, inside) in fresh if inside])
        return possible

    def hubs_first(self, species: Iterable[str]) -> list[str]:
        """Order species by what they bring into the set. Once out, a hub cuts other cases short."""
        return sorted(species, key=lambda name: -len(self.watching.get((name, True), ())))

    def search(
        self,
        given: list[Clause],
        law_in: Callable[[set[str]], Sequence[str] | None],
        poll: Callable[[], None],
        firsts: Iterable[str] = (),
    ) -> Tree | set[str]:
        """Return a tree that refutes the clauses, or a siphon. Laws are added as they are needed.

        While the set is empty, the species of ``firsts`` are put into it in turn.
        """
        tree: Tree = []
        untried = (name for name in firsts if (name, False) not in self.known)
        branches = [(len(self.known), given, len(self.all))]
        while branches:
            poll()
            kept, fresh, seen = branches.pop()
            if not self.allows(kept, fresh + self.all[seen:]):
                tree.append(None)
                continue
            kept, seen = len(self.known), len(self.all)
            if (name := self._next_split() if self._members else next(untried)) is not None:
                tree.append(name)
                branches += [(kept, [[(name, inside)]], seen) for inside in (False, True)]
                continue
            siphon = {name for _, name in self._members}
            if (support := law_in(siphon)) is None:
                return siphon
            self.add(not_all_of(support))
            branches.append((kept, [], seen))
        return tree

    def _next_split(self) -> str | None:
        """Return a species from a short clause that fails if no more species join the set."""
        shortest = min(islice(self._remedies(), 4), key=len, default=None)
        return shortest[0] if shortest else None

    def _remedies(self) -> Iterator[list[str]]:
        """For each such clause, those of the latest members first, yield what could satisfy it."""
        known = self.known
        for _, member in reversed(self._members):
            for k in self.watching.get((member, True), ()):
                for name, inside in self.all[k]:
                    if ((name, True) in known) == inside:
                        break
                else:
                    yield [s for s, inside in self.all[k] if inside and (s, False) not in known]
