"""The search for an argument: settle what can be settled, bound what can be bounded, repeat."""

from collections.abc import Iterator

from .._model.network import Network, Reaction
from .._support.deadline import Deadline, OutOfTime
from .._verdicts.certificate import Document
from .._verdicts.decide import check
from .._verdicts.result import Result
from ..checker import ENDOTACTIC, LOWER, STRONG, CertificateError, strong_components
from .bounds import conservation_steps, drain_steps
from .knowledge import Knowledge, Stage, Unbounded
from .replay import apply, outlasts_losses, planar_subnetworks
from .siphon_search import siphon_step
from .terms import KineticSystem


class Prover:
    def __init__(self, system: KineticSystem, deadline: Deadline) -> None:
        self.known = Knowledge(system, deadline)
        self.steps: list[Document] = []
        self._decided: dict[tuple[Network, str], Result] = {}

    def run(self) -> None:
        """Take steps until none is left. The theorems that give permanence are preferred."""
        known = self.known
        if constant := [name for name in known.system.species if not known.changing([name])]:
            self._take({"rule": "constant", "species": constant})
        while self._advance(self._permanent_stages()):
            pass
        if known.unsettled():
            for step in conservation_steps(known):
                self._take(step)
        while known.unsettled() and (
            self._advance(drain_steps(known))
            or self._advance(self._permanent_stages())
            or self._take_inflows()
            or self._advance(self._persistent_stages())
        ):
            pass

    def _take(self, step: Document) -> bool:
        try:
            apply(self.known, step)
        except CertificateError:
            return False
        self.steps.append(step)
        return True

    def _advance(self, candidates: Iterator[Document]) -> bool:
        return any(map(self._take, candidates))

    def decide(self, reactions: list[Reaction], species: list[str], name: str) -> Result:
        network = Network(reactions, species)
        if (network, name) not in self._decided:
            result = check(network, name, timeout=self.known.deadline.remaining())
            if result.verdicts[name].holds is None and not self.known.deadline.remaining():
                raise OutOfTime
            self._decided[network, name] = result
        return self._decided[network, name]

    def candidates(self) -> list[list[str]]:
        """Return all unsettled species, then the least sets of them that depend on no others."""
        species = self.known.unsettled()
        number = {name: k for k, name in enumerate(species)}
        needs: list[list[int]] = [[] for _ in species]
        needed_by: list[list[int]] = [[] for _ in species]
        for term in self.known.changing(species):
            order = self.known.order(term)
            used = [s for q in (term.quotients() if order is None else [order]) for s in q]
            for k in (number[name] for name in term.change if name in number):
                for j in (number[name] for name in dict.fromkeys(used) if name in number):
                    needs[k].append(j)
                    needed_by[j].append(k)
        component = strong_components(needs, needed_by)
        dependent = {
            component[k] for k, js in enumerate(needs) for j in js if component[j] != component[k]
        }
        closed: dict[int, list[str]] = {}
        for name, c in zip(species, component, strict=True):
            if c not in dependent:
                closed.setdefault(c, []).append(name)
        return (
            [species, *(names for names in closed.values() if names != species)] if species else []
        )

    def _stages(self) -> Iterator[tuple[list[str], Stage]]:
        for species in self.candidates():
            try:
                yield species, self.known.stage(species)
            except Unbounded:
                continue

    def _permanent_stages(self) -> Iterator[Document]:
        for species, stage in self._stages():
            theorems = {"strongly_endotactic": STRONG, "two_species": ENDOTACTIC}
            for rule, name in theorems.items() if not stage.unabsorbed() else ():
                if name == STRONG or len(species) == 2:
                    result = self.decide(list(stage.firm), species, name)
                    if result.verdicts[name].holds:
                        yield {"rule": rule, "species": species, "certificate": result.certificate}

    def _take_inflows(self) -> bool:
        known, before = self.known, len(self.steps)
        for index, term in enumerate(known.system.terms):
            for name in term.change:
                if name not in known.lower and outlasts_losses(known, term, name):
                    self._take({"rule": "inflow", "species": name, "term": index})
        return len(self.steps) > before

    def _persistent_stages(self) -> Iterator[Document]:
        for species, stage in self._stages():
            if not (self.known.upper.issuperset(species) and stage.is_integral()):
                continue
            if not stage.unabsorbed() and (subnetworks := planar_subnetworks(stage.firm)):
                results = [self.decide(reactions, species, LOWER) for reactions in subnetworks]
                if all(result.lower_endotactic.holds for result in results):
                    certificates = [result.certificate for result in results]
                    yield {"rule": "planar", "species": species, "certificates": certificates}
            if isinstance(step := siphon_step(species, stage, self.known.deadline), dict):
                yield step
