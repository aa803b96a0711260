"""A checked certificate as a mathematician would write it."""

from collections.abc import Iterable, Iterator
from typing import Any

from .. import checker
from .._model.graph import Graph
from .._model.names import displayed, names_of
from .._model.network import Network, size_of
from .._support.notation import counted
from .._support.numbers import dot
from .._verdicts.certificate import Document
from .._verdicts.result import Result, Witness, spoken
from ..checker import LOWER, STRONG
from .markup import (
    Block,
    Table,
    complex_formula,
    formula,
    name,
    number,
    reaction_formula,
    weighted_sum,
)
from .names import by_name

MAX_ROWS, MAX_STEPS, MAX_TERMS = 40, 12, 80
LEVEL = formula("L(y) = w · y − t")
DEFINITIONS = (
    f"Along a direction {formula('w')}, a complex {formula('y')} has the level {formula('w · y')}. "
    "A reaction rises if its target has a higher level than its source, falls if it has a lower "
    "one, and is flat otherwise. A falling reaction is answered by a rising one whose source has a "
    "strictly lower level than its own, and is unanswered if there is none.",
    f"A network is endotactic if every falling reaction is answered along every {formula('w')}, "
    f"and lower endotactic if this holds along every {formula('w ≥ 0')}. It is strongly "
    "endotactic if the answer can always be taken from the lowest level of all sources. A witness "
    "is a direction along which the property fails.",
)


def network_phrase(network: Network) -> str:
    if len(network.reactions) > MAX_ROWS:
        return f"of the certificate ({size_of(network)})"
    return ", ".join(map(reaction_formula, by_name(network).reactions))


def proof_blocks(result: Result) -> list[Block]:
    """Prove the strongest "yes" and the weakest "no"."""
    blocks: list[Block] = []
    claims, network = result.certificate["claims"], by_name(result.network)
    proved = [p for p, verdict in result.verdicts.items() if verdict.holds]
    if proved:
        proof = claims[proved[-1]]["proof"]
        writer = _Proof(network)
        blocks += (
            writer.closure(proof) if proof["rule"] == "closure" else writer.cases(proof, proved[-1])
        )
    for refuted, verdict in result.verdicts.items():
        if verdict.witness is not None:
            w = displayed(names_of(result.network), verdict.witness.w)
            return blocks + list(_witness(network, refuted, Witness(w, verdict.witness.reaction)))
    return blocks


def _witness(network: Network, refuted: str, witness: Witness) -> Iterator[Block]:
    entries = [formula(f"w({name(s)}) = {number(x)}") for s, x in witness.w.items()]
    if len(entries) > 2 * MAX_ROWS:
        direction = (
            f"the direction {formula('w')} in the certificate, with {len(entries)} non-zero entries"
        )
    else:
        rest = ", and 0 for the other species" if len(entries) < len(network.species) else ""
        direction = f"the direction with {', '.join(entries)}{rest}"
    yield f"Take {direction}."
    levels = [(dot(r.source, witness.w), dot(r.target, witness.w)) for r in network.reactions]
    pivot = witness.reaction
    order = sorted(range(len(levels)), key=lambda i: (levels[i][0], i != pivot))
    shown = order
    if len(order) > MAX_ROWS:
        moving = [i for i in order if levels[i][0] != levels[i][1]]
        kept = {pivot, *moving[: MAX_ROWS // 2]}
        shown = [i for i in order if i in kept]

    def row(i: int) -> list[str]:
        a, b = levels[i]
        move = "rises" if a < b else "falls" if b < a else "flat"
        if i == pivot:
            move += ", unanswered" + " from the lowest level" * (refuted == STRONG)
        return [
            reaction_formula(network.reactions[i]),
            formula(number(a)),
            formula(number(b)),
            move,
        ]

    yield Table(
        ("reaction", "source level", "target level", "move"),
        [*map(row, shown)],
        (0.36, 0.11, 0.11, 0.26),
    )
    if len(shown) < len(order):
        yield (
            f"The table leaves out {counted(len(order) - len(shown), 'reaction')}, each flat or "
            "from a source no lower than the first row's; the certificate has them all."
        )
    lack = "no reaction rises from a strictly lower source"
    if refuted == STRONG:
        lack += f" at the lowest level of all sources, {formula(number(min(levels)[0]))}"
    sign = f", and {formula('w ≥ 0')}" if refuted == LOWER else ""
    yield (
        f"The reaction {reaction_formula(network.reactions[pivot])} falls and {lack}{sign}. "
        f"So the network is not {spoken(refuted)}."
    )


class _Proof:
    def __init__(self, network: Network) -> None:
        self.network, self.graph = network, Graph(network)

    def _level(self, u: int) -> str:
        return f"L({complex_formula(self.graph.complexes[u])})"

    def _sum(self, weights: Iterable[Any]) -> str:
        return weighted_sum([(checker.number(x), self._level(u)) for u, x in weights])

    def _reaction(self, index: int) -> str:
        return reaction_formula(self.network.reactions[index])

    def closure(self, proof: Document) -> Iterator[Block]:
        yield (
            f"Fix a direction {formula('w')} along which some reaction is not flat. Let "
            f"{formula('t')} be the lowest level of a source and {LEVEL}, so that "
            f"{formula('L ≥ 0')} on the sources. It is enough to show that no reaction falls from "
            f"{formula('L = 0')}, and that one rises from there."
        )
        hull, closures = proof["hull"], proof["closures"]
        lists = [entry["weights"] for entry in hull + [e for c in closures for e in c["span"]]]
        lists += [step for closure in closures for step in closure["steps"]]
        if len(lists) + len(closures) > MAX_STEPS or sum(map(len, lists)) > MAX_TERMS:
            identities = counted(len(lists), "linear identity", "linear identities")
            yield (
                f"The certificate shows both with {identities}. Each target is a source or is "
                "written as a combination of sources that cannot be negative, so none falls. If "
                "none rose, the identities would force enough complexes to the lowest level, "
                f"from each of {counted(len(closures), 'starting source')}, "
                "to make every reaction flat; every other source leads to one of those."
            )
            return
        for entry in hull:
            target = self._level(self.graph.edges[entry["reaction"]][1])
            identity = formula(f"{target} = {self._sum(entry['weights'])}")
            reaction = self._reaction(entry["reaction"])
            yield f"The reaction {reaction} cannot fall from there, as {identity}."
        yield (
            f"Every {'other ' if hull else ''}target is a source, so no reaction falls from "
            f"{formula('L = 0')}. Suppose that none rises. Then {formula('L = 0')} passes from a "
            "source to all that it leads to."
        )
        done: set[int] = set()
        for closure in closures:
            yield " ".join(self._one_closure(closure, done))
            checker.reach([closure["start"]], self.graph.backward, done)
        which = "this source" if len(closures) == 1 else "one of these sources"
        yield (
            f"Every source leads to {which}, so no source has {formula('L = 0')}, which is absurd. "
            "So the network is strongly endotactic."
        )

    def _one_closure(self, closure: Document, done: set[int]) -> Iterator[str]:
        lowest: set[int] = set()

        def absorbed(complexes: list[int]) -> str:
            new = checker.reach(complexes, self.graph.forward, lowest, done)
            shown = ", ".join(
                formula(complex_formula(self.graph.complexes[u])) for u in new[:MAX_STEPS]
            )
            return shown + (f" and {len(new) - MAX_STEPS} more" if len(new) > MAX_STEPS else "")

        start = formula(f"{self._level(closure['start'])} = 0")
        yield f"If {start}, then {formula('L = 0')} on {absorbed([closure['start']])}."
        for step in closure["steps"]:
            identity = formula(f"{self._sum(step)} = 0")
            yield f"The identity {identity} adds {absorbed([u for u, _ in step]) or 'nothing'}."
        if not lowest.isdisjoint(done):
            yield "This includes a source that is already ruled out."
            return
        for entry in closure["span"]:
            u, v = self.graph.edges[entry["reaction"]]
            rise = f"{self._level(v)} − {self._level(u)} = {self._sum(entry['weights'])} = 0"
            yield f"Also {formula(rise)}."
        yield "Then every reaction is flat, so this is ruled out."

    def cases(self, proof: Document, proved: str) -> Iterator[Block]:
        steps, cases = proof["steps"], proof["cases"]
        if not cases:
            yield f"The network is weakly reversible, and hence {spoken(proved)}."
            return
        direction = formula("w ≥ 0" if proved == LOWER else "w")
        yield (
            f"Suppose that a falling reaction is unanswered along {direction}. Let {formula('t')} "
            f"be the lowest level of the source of a reaction that is not flat, and {LEVEL}. Then "
            f"every reaction from {formula('L < 0')} is flat, and some reaction, the pivot, goes "
            f"from {formula('L = 0')} to {formula('L < 0')}. So each strong component lies wholly "
            f"below, with {formula('L < 0')}, or wholly above, with {formula('L ≥ 0')}, and the "
            "pivot is on no cycle."
        )
        terms = sum(len(rows) for step in steps for rows in step.values() if isinstance(rows, list))
        if max(len(steps), len(cases)) > MAX_STEPS or terms > MAX_TERMS:
            yield (
                f"The certificate rules out the {counted(len(cases), 'remaining reaction')} in "
                f"{counted(len(steps), 'step')}. Each step either sums these relations to "
                f"{formula('0 > 0')}, or joins the cases that a component is above and below."
            )
        else:
            for k, step in enumerate(steps, 1):
                text = self._split(step) if step["rule"] == "split" else self._farkas(step, proved)
                yield f"({k}) {text}"
            yield " ".join(f"By ({k + 1}), the pivot is not {self._reaction(i)}." for i, k in cases)
        yield f"So there is no pivot, and the network is {spoken(proved)}."

    def _split(self, step: Document) -> str:
        y = formula(complex_formula(self.graph.complexes[step["complex"]]))
        return (
            f"The complex {y} is above or below, so the other assumptions of "
            f"({step['above'] + 1}) and ({step['below'] + 1}) cannot all hold."
        )

    def _farkas(self, step: Document, proved: str) -> str:
        relations, terms = [], []
        for kind, relation, sign in (("at", "=", 1), ("above", "≥", 1), ("below", "<", -1)):
            for u, x in step.get(kind, []):
                relations.append(formula(f"{self._level(u)} {relation} 0"))
                terms.append((sign * checker.number(x), self._level(u)))
        for index, x in step.get("flat", []):
            u, v = self.graph.edges[index]
            relations.append(
                f"{formula(f'{self._level(u)} < 0')} (so that {self._reaction(index)} is flat)"
            )
            terms.append((checker.number(x), f"({self._level(v)} − {self._level(u)})"))
        value = f"at most 0 for all {formula('w ≥ 0')}" if proved == LOWER else "identically 0"
        return (
            f"These cannot all hold: {', '.join(relations)}. They would make "
            f"{formula(weighted_sum(terms, MAX_TERMS))} positive, but it is {value}."
        )
