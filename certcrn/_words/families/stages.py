"""Some species as a reaction network, to which a published theorem applies."""

from collections.abc import Iterator

from ..._printer.documents import Block, Typeset, say, sentences
from ..._support.notation import counted
from ..._trusted.formulas.terms import TIME
from ..._verdicts.implications import STRONG_THEOREM, TWO_SPECIES_THEOREM
from ..._verdicts.result import Result
from ..ledger import Lemma
from ..moment import Moment
from ..networks import NetworkProof

_KINETICS = (
    "Let some species follow mass action on a network, with rate constants that may vary in time "
    "between positive bounds. "
)
_PERMANENT = (
    "they are bounded and stay away from zero, by eventual bounds that depend only on their "
    "class and on those of the rate constants"
)

THEOREMS = {
    "strongly_endotactic": Lemma(
        "strongly endotactic networks",
        (
            f"{_KINETICS}If the network is strongly endotactic, then {_PERMANENT}. This is "
            f"Theorem 1.1 of {STRONG_THEOREM}, and is not proved here.",
        ),
    ),
    "two_species": Lemma(
        "two species",
        (
            f"{_KINETICS}If the network is endotactic and has two species, then {_PERMANENT}. "
            f"This is due to {TWO_SPECIES_THEOREM}, and is not proved here.",
        ),
    ),
    "conjecture": Lemma(
        "Permanence Conjecture",
        (f"{_KINETICS}If the network is endotactic, then {_PERMANENT}. This is assumed.",),
        kind="conjecture",
    ),
    "planar": Lemma(
        "planar networks",
        (
            f"{_KINETICS}Let its stoichiometric subspace $S$ have dimension two, and let each of "
            "its stoichiometric subnetworks be lower endotactic. Then each bounded solution stays "
            "away from zero. This is Theorem 5.1 of Pantea 2012, and is not proved here. A "
            "stoichiometric subnetwork is taken to be the reactions whose complexes lie in one "
            "coset of $S$; that reading has not been checked against Pantea's text.",
        ),
    ),
}
_PROPERTIES = {
    "strongly_endotactic": "is strongly endotactic",
    "planar": "has two dimensions, and each of its stoichiometric subnetworks is lower endotactic",
}


def stage(m: Moment) -> Iterator[Block]:
    rule, keys = m.record["rule"], m.written.in_order(m.record["species"])
    outside = {s for t in m.system.changing(keys) for s in t.reads} - {TIME, *keys}
    m.grounds.add("bounded", (outside | {*keys}) & m.before.bounded)
    m.grounds.add("survives", outside & m.before.surviving)
    documents = m.record["certificates"] if rule == "planar" else [m.record["certificate"]]
    size = counted(sum(len(x["network"]["reactions"]) for x in documents), "reaction")
    yield sentences(
        say(
            "Write the terms that change {} as monomials in these alone, times bounded factors{}.",
            m.written.listed(keys),
            m.grounds.after(),
        ),
        say(
            "The factors that stay away from zero give a network of {}, which {}.",
            size,
            _PROPERTIES.get(rule, "is endotactic"),
        ),
        m.hence(THEOREMS[rule]),
    )
    for document in () if m.is_brief else documents:
        proof = NetworkProof(Result(document), m.written.printer.symbol)
        yield say("The {}network is {}.", "sub" * (len(documents) > 1), proof.network_phrase())
        yield Typeset(proof.blocks())


WORDS = dict.fromkeys(THEOREMS, stage)
