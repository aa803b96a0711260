"""One species at a time: which of its terms prevails."""

from collections.abc import Iterator
from functools import partial

from ..._printer import number, related
from ..._printer.documents import Block, Phrase, Text, joined, listed, say, sentences, set_off, text
from ..._trusted.formulas.terms import Term, Vector
from ..._trusted.rules import rates
from ..._trusted.rules.families.dominance import Claim, DominanceStep, is_firm, prevailing
from ...checker import Rational
from ..ledger import Lemma
from ..moment import Moment
from ..sizes import Excuses, Sizes

INFLOW = Lemma(
    "inflow",
    (
        "Let $x > 0$. If $x' ≥ c x^a − C x^b$ wherever $x ≤ 1$, with $b > a$, then $x$ stays away "
        "from zero, and is eventually above a level that depends only on the constants.",
    ),
    (
        "Choose $L ≤ 1$ with $C L^(b − a) ≤ c/2$. Wherever $x ≤ L$, we have $x' ≥ c x^a/2$. So "
        "$x ≥ min(L, x(0))$, and $x$ rises at a rate that stays away from zero until it reaches "
        "$L$. It cannot fall below $L$ again.",
    ),
)
DECAY = Lemma(
    "proportional loss",
    (
        "Let $x > 0$ on a bounded interval $[0, T)$. If $x' ≥ −C x$ wherever $x ≤ 1$, then $x$ "
        "stays away from zero there.",
    ),
    ("Wherever $x ≤ 1$, we have $(ln x)' ≥ −C$. So $x ≥ min(1, x(0)) e^(−C T)$.",),
)
PREVAILING_LOSS = Lemma(
    "prevailing loss",
    (
        "Let $x > 0$ and $d ≥ 0$, and let $g ≥ 0$ have a finite integral. If eventually "
        "$x' ≤ g − d$ wherever $x ≥ U$, then $x$ is bounded. If also $d$ stays away from zero on "
        "each compact range of positive $x$, then $limsup x ≤ U$.",
    ),
    (
        "For late times $s ≤ t$, we have $x(t) ≤ max(U, x(s)) + G(s)$, where $G(s)$ is the "
        "integral of $g$ from $s$ on. So $x$ is bounded. Under the second hypothesis $x$ cannot "
        "stay above $U$, since $x' ≤ g − c$ would take it below zero. So $x(s) ≤ U$ at arbitrarily "
        "late $s$, and $G(s)$ tends to zero.",
    ),
)
PREVAILING_GAIN = Lemma(
    "prevailing gain",
    (
        "Let $x > 0$ and $d ≥ 0$, and let $g ≥ 0$ have a finite integral. If eventually "
        "$x' ≥ d − g x$ wherever $x ≤ L$, then $x$ stays away from zero. If also $d$ stays away "
        "from zero on each compact range of positive $x$, then $liminf x ≥ L$.",
    ),
    (
        "For late times $s ≤ t$, we have $ln x(t) ≥ ln min(L, x(s)) − G(s)$, where $G(s)$ is the "
        "integral of $g$ from $s$ on. So $x$ stays away from zero. Under the second hypothesis $x$ "
        "cannot stay below $L$, since $(ln x)' ≥ c − g$ would take it past any bound. So "
        "$x(s) ≥ L$ at arbitrarily late $s$, and $G(s)$ tends to zero.",
    ),
)


def _exceeds(key: str, least: Rational, e: Vector) -> bool:
    return e.get(key, 0) > least


def _inflow(m: Moment, key: str, gain: Term) -> Text | None:
    """Compare powers of the species alone, if the others are all bounded."""
    sizes, losses = Sizes(m), m.system.taking(key)
    if not (powers := rates.minorants(m.before, gain, key)):
        return None
    is_higher = partial(_exceeds, key, max(powers))
    if not all(rates.has_majorant(m.before, x, key, lambda a: a > max(powers)) for x in losses):
        return None
    sizes.below(gain, (key,))
    least = sorted(sizes.above(loss, (key,), is_higher).get(key, 0) for loss in losses)[:1]
    helping, opposing = [("^", key, max(powers))], [("^", key, b) for b in least]
    bound = set_off(sizes.bound(m.derivative(key, {key: 1}), 1, helping, opposing))
    small = related(m.of(key), "<=", number(1))
    claim = say("Wherever {}, we have {}{}.", small, bound, m.grounds.after())
    return sentences(claim, m.hence(INFLOW))


def _ratios(sizes: Sizes, step: DominanceStep, term: Term, other: Term) -> bool:
    """Note why the other term is small beside the one that prevails, if it is."""
    known, key, claim = sizes.known, step.name, step.claim

    def is_small(ratio: Vector) -> bool:
        power = ratio.get(key, 0) * (1 if claim.is_upward else -1)
        return (power > 0 and not claim.is_limit and rates.is_capped(known, ratio, (key,))) or (
            power >= 0 and rates.fades(known, ratio, (key,))
        )

    if holds := rates.ratio_passes(known, other, term.quotients, is_small):
        for ratio in sizes.compared(other, term.quotients, is_small):
            sizes.fading(ratio, (key,))
    return holds


def prevails(m: Moment) -> Iterator[Block]:
    step: DominanceStep = m.step
    key, claim, term = step.name, step.claim, prevailing(m.before, step)
    assert term is not None
    if claim is Claim.SURVIVES and (simple := _inflow(m, key, term)):
        yield simple
        return
    sizes, shown = Sizes(m), m.of(key)
    excuses, ratios = Excuses(sizes), []
    opposing = m.system.taking(key) if claim.is_upward else m.system.making(key)
    for other in opposing:
        if _ratios(sizes, step, term, other):
            ratios.append(("/", sizes.size(other), sizes.size(term)))
        else:
            excuses.is_integrable(other, key if claim.is_upward else None)
    left = m.derivative(key, {key: 1})
    sign, (helps, opposes) = (1, ("gain", "losses")) if claim.is_upward else (-1, ("loss", "gains"))
    bound = sizes.bound(left, sign, sizes.firm([term]), map(sizes.ceiling, opposing))
    where: Phrase = say("wherever {} is {} enough", shown, "small" if claim.is_upward else "large")
    if claim.is_limit:
        where = say(
            "wherever {} is {} any given level", shown, "below" if claim.is_upward else "above"
        )
    relative = joined(map(m.of, sizes.distinct(ratios)))
    small = relative and say(
        "Relative to the {} {}, the {} have the size of {}, and so are eventually small {}",
        helps,
        m.of(sizes.size(term)),
        text("other " * bool(excuses.phrase()), opposes),
        relative,
        where,
    )
    why = listed([excuses.phrase() and say("Here {}", excuses.phrase()), small], ". ")
    why = why and text(why, m.grounds.after(), ".")
    firm = Text()
    if is_firm(m.before, term, key):
        sizes.below(term, (key,))
        firm = (said := m.grounds.after()) and say(
            "The {} stays away from zero on each compact range of {}{}.", helps, shown, said
        )
    lemma = PREVAILING_GAIN if claim.is_upward else PREVAILING_LOSS
    yield sentences(say("We have {}.", set_off(bound)), why, firm, m.hence(lemma))


def decay(m: Moment) -> Iterator[Block]:
    sizes, keys = Sizes(m), m.written.in_order(m.record["species"])
    for key in keys:
        for loss in m.system.taking(key):
            sizes.above(loss, (key,), lambda e: min(e.values(), default=0) >= 1)
    letter = m.written.letter("x", "yzw") if keys[1:] else keys[0]
    each = (
        say("each {} among {}", m.of(letter), m.written.listed(keys)) if keys[1:] else m.of(letter)
    )
    bound = sizes.bound(m.primed(letter), 1, [], [letter])
    small = say(" wherever {}", related(m.of(letter), "<=", number(1)))
    yield sentences(
        say(
            "In the equation for {}, each negative term is {} times a bounded factor{}{}. So {}{}.",
            each,
            m.of(letter),
            "" if m.before.bounded.issuperset(keys) else small,
            m.grounds.after(),
            bound,
            "" if m.before.bounded.issuperset(keys) else " there",
        ),
        m.hence(DECAY),
    )


WORDS = {"inflow": prevails, "common_factor": prevails, "decay": decay}
