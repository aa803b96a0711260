"""What a network's verdicts mean for its dynamics, in a line. It imports nothing heavy."""

from .._formats import has_rate_laws
from .result import Result

STRONG_THEOREM = "Gopalkrishnan, Miller and Shiu 2014"
TWO_SPECIES_THEOREM = "Craciun, Nazarov and Pantea 2013"
SEE_FATE = "'certcrn fate' says what becomes of each species, and can prove that one dies out."


def implication(result: Result) -> str:
    if has_rate_laws(result.network):
        return (
            "These verdicts are about the reaction list, not the rate laws; "
            "for the dynamics, run 'certcrn permanence', or 'certcrn fate' to prove it either way."
        )
    permanent = "So it is permanent under κ-variable mass action"
    if result.strongly_endotactic.holds:
        return f"{permanent} ({STRONG_THEOREM})."
    if result.endotactic.holds and len(result.network.species) <= 2:
        return f"{permanent}, having at most two species ({TWO_SPECIES_THEOREM})."
    if result.endotactic.holds:
        return (
            "Permanence would follow from the Permanence Conjecture, which is not assumed here; "
            "'certcrn fate' tries proved theorems."
        )
    return "This does not decide whether a species can die out; 'certcrn fate' is for that."
