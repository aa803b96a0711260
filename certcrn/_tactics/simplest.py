"""The proof that a person would write: in a small model, steps with the plainest weights.

A linear program returns whichever vertex it reaches, such as 4 S + 3 E + 2 I + R where the total
would do. Each step is offered plainer weights, and takes the first that show as much.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from decimal import Context
from fractions import Fraction

from .._support.numbers import coprime
from .._trusted.replay.proof import Proof
from .._verdicts.certificate import Document, numbers_as_text
from ..checker import Rational, number
from . import budgets
from .trails import Trail, taken

Weights = Mapping[str, Rational]

# The rules in which all that matters of a sum is its direction.
_SCALE_FREE = ("drain", "starved", "spent", "no_balance", "piles_up")
_THRESHOLDS = ("below_threshold", "above_threshold", "runaway", "trap")
_SCALES = (*range(1, 13), 20, 50, 100, 1000)
_LEANS = (Fraction(1, 2), Fraction(2, 3), Fraction(3, 2), 2)


def is_small(proof: Proof) -> bool:
    return len(proof.views.view("laws", True).terms) <= budgets.SIMPLEST_TERMS


def _significant(x: Rational, digits: int) -> Fraction:
    return Fraction(Context(digits).divide(x.numerator, x.denominator))


def _effort(p: Weights) -> tuple[int, Rational]:
    """How hard the numbers are to work with: their digits, and then their size."""
    digits = (
        len(str(abs(x.numerator)).rstrip("0") + str(x.denominator).rstrip("0")) - 1
        for x in p.values()
    )
    return max(digits, default=0), max((max(x, -x) for x in p.values()), default=0)


def _roundings(p: Weights) -> Sequence[Weights]:
    """Return plainer vectors that point nearly the same way, the plainest first."""
    sizes = [abs(Fraction(x)) for x in p.values()]
    if {*sizes} == {1}:
        return []
    found: list[Weights] = []
    for scale in _SCALES:
        near = {key: round(x * scale / max(sizes)) for key, x in p.items()}
        found.append({key: x or (1 if p[key] > 0 else -1) for key, x in near.items()})
        found.append({key: x for key, x in near.items() if x})
    for scale in _SCALES[:3]:
        for digits in (1, 2, 3):
            found.append(
                {key: round(_significant(x * scale / min(sizes), digits)) for key, x in p.items()}
            )
    for key in p:  # a vertex is on the edge of what works, so lean away from it
        for lean in _LEANS:
            leaning = {**p, key: p[key] * lean}
            least = min(abs(Fraction(x)) for x in leaning.values())
            found.append({name: round(_significant(x / least, 1)) for name, x in leaning.items()})
    distinct, effort = {tuple(q.items()): q for q in map(coprime, found)}, _effort(p)
    plainer = (q for q in distinct.values() if _effort(q) < effort)
    return sorted(plainer, key=_effort)[: budgets.SIMPLER_WEIGHTS]


def _vector(step: Document, field: str) -> dict[str, Rational]:
    return {key: number(x) for key, x in step.get(field, {}).items()}


def _with_plainer_weights(step: Document, state: Proof) -> Iterator[Document]:
    p = _vector(step, "weights")
    if step["rule"] not in (*_SCALE_FREE, *_THRESHOLDS) or not p or "drains" in step:
        return
    total = dict.fromkeys(state.equations.species, 1)
    if step["rule"] == "drain" and p != total and state.long_run.bounded.isdisjoint(total):
        yield step | {"weights": numbers_as_text(total)}
    yield from (step | {"weights": numbers_as_text(q)} for q in _roundings(p))


def _with_plainer_correction(step: Document, _: Proof) -> Iterator[Document]:
    """The correction is the part W of a Lyapunov function ln(p.x) + W."""
    fields = {field: _vector(step, field) for field in ("linear", "logs") if step.get(field)}
    if not fields or "factors" in step:
        return
    bare = {key: x for key, x in step.items() if key not in fields}
    if "weights" in step:
        yield bare
    most = max(_effort(q) for q in fields.values())[0]
    for digits in range(1, min(most, 4)):
        rounded = {
            f: {key: _significant(x, digits) for key, x in q.items()} for f, q in fields.items()
        }
        yield bare | {field: numbers_as_text(q) for field, q in rounded.items()}


def _starving(state: Trail, step: Document) -> tuple[Trail, list[Document]]:
    """Take steps by which the species of an extinction die out one by one, as far as they go."""
    steps: list[Document] = []
    for _ in step["weights"] if step["rule"] in ("below_threshold", "starved") else ():
        left = [key for key in step["weights"] if key not in state.proof.long_run.dying]
        for starved in ({"rule": "starved", "weights": {key: "1"}} for key in left):
            if after := state.after([starved]):
                state, steps = after, [*steps, starved]
    return state, steps


def plainest_lasting(found: Proof, steps: list[Document]) -> list[Document]:
    """Solutions last for the usual reason if the total grows slowly and no species falls fast."""
    if len(steps) <= 2 or not found.lasts():
        return steps
    species, trial = found.lasting.species, Proof(found.views, None)
    usual: list[Document] = [
        {"rule": "growth", "weights": dict.fromkeys(species, "1"), "view": "summands"},
        {"rule": "decay", "species": [*species]},
    ]
    return usual if taken(trial, "lasting", usual) == usual else steps


def plainest(
    start: Trail,
    steps: list[Document],
    works: Callable[[Trail, list[Document]], bool],
) -> list[Document]:
    """``works`` tells whether some steps, taken after a proof, show all that is wanted."""
    state, done = start, list[Document]()
    for k, original in enumerate(steps):
        best, later = [original], steps[k + 1 :]
        if original["rule"] == "below_threshold":
            _, alone = _starving(state, original)
            best = alone if works(state, alone + later) else best
        for offers in (
            (_with_plainer_correction, _with_plainer_weights) if best == [original] else ()
        ):
            for offer in offers(best[0], state.proof):
                if trial := state.after([offer]):
                    trial, rest = _starving(trial, original)
                    if works(trial, later):
                        best = [offer, *rest]
                        break
        state, best = state.along(best)
        done += best
    return done
