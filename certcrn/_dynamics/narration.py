"""A permanence certificate in words."""

from collections.abc import Mapping
from itertools import islice

from .. import checker
from .._support.notation import counted, linear_form, listing, name_list
from .._verdicts.certificate import Document
from .._verdicts.implications import STRONG_THEOREM, TWO_SPECIES_THEOREM
from .terms import KineticSystem

MEANINGS = {
    "permanent": "every species is eventually bounded above and away from zero, by bounds that "
    "depend only on the compatibility class",
    "persistent": "on each trajectory every species stays bounded above and away from zero",
    "not shown": "no theorem was found to apply; a species need not die out or blow up",
}


def assumptions(with_rate_laws: bool | None) -> list[str]:
    """Say what the conclusion rests on; None is for terms that are taken as they stand."""
    start = "every species starts positive"
    if with_rate_laws is None:
        return [start, "the rates are the terms written in the certificate"]
    if not with_rate_laws:
        return [
            start,
            "the kinetics is κ-variable mass action: each rate is its source's monomial times a "
            "factor that stays between positive constants",
        ]
    return [
        start,
        "the rates are the model's own laws, defined at all positive states, with its parameter "
        "values or any others that keep the exponents, the stoichiometry, the conditions and the "
        "sign of each factor",
    ]


def _form(weights: Mapping[str, str]) -> str:
    shown = {name: checker.number(x) for name, x in islice(weights.items(), 20)}
    return linear_form(shown) + (f" + ... ({len(weights)} terms)" if len(weights) > 20 else "")


def narrate(system: KineticSystem, step: Document) -> str:
    rule = step["rule"]
    if rule == "conservation":
        return f"{_form(step['weights'])} is conserved, which bounds its species above."
    if rule == "drain":
        drains = listing(
            dict.fromkeys(system.terms[i].reaction for i in step["drains"].values()), 6
        )
        return (
            f"{_form(step['weights'])} falls whenever it is large, because its losses ({drains}) "
            f"outgrow all its gains. This bounds {name_list(step['drains'])} above (drain lemma)."
        )
    if rule == "inflow":
        maker = system.terms[step["term"]].reaction
        return (
            f"Near zero, {maker} makes {name_list([step['species']])} "
            "faster than anything takes it, so it is bounded away from zero (inflow lemma)."
        )
    species = name_list(step["species"])
    if rule == "constant":
        return f"No term changes {species}."
    if rule == "siphons":
        return (
            f"Each siphon among {species} holds the support of a conservation law "
            f"({listing(map(_form, step['laws']), 4) or 'there is no siphon'}), and these species "
            "are bounded, so they persist (Angeli, De Leenheer and Sontag 2007, 2011)."
        )
    if rule == "planar":
        return (
            f"The kinetic network on {species} is bounded and has dim S = 2. It has "
            f"{counted(len(step['certificates']), 'stoichiometric subnetwork')}, taken as the "
            "reactions whose complexes lie in one coset of S, and each is lower endotactic, so it "
            "is persistent (Pantea 2012, Theorem 5.1)."
        )
    size = counted(len(step["certificate"]["network"]["reactions"]), "reaction")
    if rule == "two_species":
        fact, source = "endotactic and has two species", TWO_SPECIES_THEOREM
    else:
        fact, source = "strongly endotactic", STRONG_THEOREM
    return (
        f"The kinetic network on {species} ({size}, with all else in bounded factors κ) is {fact}, "
        f"so it is permanent ({source})."
    )
