"""What a weighted sum of species tends to in the long run."""

from collections.abc import Callable, Iterator, Sequence

from ..._printer.documents import Block, Text, joined, say, sentences, set_off
from ..._trusted.formulas.terms import Term, Vector
from ..._trusted.rules import rates
from ..._trusted.rules.families.limits import drains
from ..ledger import Lemma, clause
from ..moment import Moment, by_step
from ..sizes import MAX_REASONS, Excuses, Sizes

_NEGLIGIBLE = "$g$ is the sum of a function with a finite integral and one that tends to zero"

SPENT = Lemma(
    "spent",
    (
        "Let $F$ be bounded below, and let $F' ≤ g + h − d$, where $d ≥ 0$, the integral of $g$ "
        "is finite and $h/d$ tends to zero. Then $F$ is bounded, and $d$ has a finite integral.",
    ),
    (
        "From some time $s$ on, $F' ≤ g − d/2$. So $F(t)$ plus half the integral of $d$ from $s$ "
        "to $t$ is at most $F(s)$ plus the integral of $g$, and both summands are bounded below.",
    ),
)
USED_UP = Lemma(
    "used up",
    (
        "Let $x > 0$, and let $r ≥ 0$ have a finite integral. Suppose that, for each $η > 0$, $r$ "
        "stays away from zero wherever $x ≥ η$. Suppose also that, on each compact range of "
        "positive $x$, either $x'$ or $−x'$ is at most a constant plus a function with a finite "
        "integral. Then $x$ tends to zero.",
    ),
    (
        "Otherwise $x > 2 η$ at arbitrarily late times, for some $η > 0$. Also $x < η$ at such "
        "times, since $r$ has a finite integral. So $x$ crosses $[η, 2 η]$ infinitely often each "
        "way. One way, each late crossing takes at least a fixed time, and so adds at least a "
        "fixed amount to the integral of $r$. That is absurd.",
    ),
)
STARVED = Lemma(
    "starved",
    (
        f"Let $P > 0$ and $P' ≤ g + h − d$, where $d ≥ 0$, {_NEGLIGIBLE}, and $h/d$ tends to "
        "zero. Suppose that, for each $η > 0$, eventually $d$ stays away from zero wherever "
        "$P ≥ η$. Then $P$ tends to zero.",
    ),
    (
        "Fix $η > 0$. Eventually $P' ≤ f − c$ wherever $P ≥ η$, where $f ≥ 0$ has a finite "
        "integral. So $P(s) ≤ η$ at arbitrarily late times $s$. After such a time, $P$ exceeds "
        "$η$ by at most the integral of $f$ from $s$ on, which tends to zero.",
    ),
)
PILES_UP = Lemma(
    "piles up",
    (
        f"Let $F' ≥ d − g − h$, where $d$ stays above a positive constant, {_NEGLIGIBLE}, and "
        "$h/d$ tends to zero. Then $F$ tends to infinity.",
    ),
    ("Eventually $F' ≥ c − f$, where $f$ has a finite integral.",),
)
SPARED = Lemma(
    "spared",
    (
        "Let $P > 0$ and $P' ≥ d − g P − h$, where $d ≥ 0$, the integral of $g$ is finite and "
        "$h/d$ tends to zero. Then $P$ stays away from zero.",
    ),
    ("Eventually $(ln P)' ≥ −g$, so $ln P$ is bounded below.",),
)


def _balance(
    sizes: Sizes, p: Vector, sign: int, is_harmless: Callable[[Excuses, Term], bool]
) -> Text:
    """Show the inequality that makes a sum rise, or fall, but for terms that do no harm."""
    m, excuses = sizes.moment, Excuses(sizes)
    function, opening = m.function(p)
    gains, losses = m.system.gains(p), m.system.losses(p)
    helping, opposing = (gains, losses) if sign > 0 else (losses, gains)
    for term in opposing:
        if not is_harmless(excuses, term):
            excuses.dwarfed(term, helping)
    left = m.derivative(function, p)
    bound = sizes.bound(left, sign, sizes.firm(helping), map(sizes.ceiling, opposing))
    if why := excuses.explained():
        return sentences(m.then(opening, set_off(bound), "."), say("Here {}.", why))
    return m.then(opening, set_off(bound), sizes.grounds.after(), ".")


def _bounded_below(sizes: Sizes, p: Vector) -> Text:
    sizes.grounds.add("bounded", (key for key, x in p.items() if x < 0))
    said = sizes.grounds.after()
    return said and say(
        "Also {} is bounded below{}.", sizes.moment.of(sizes.moment.function(p)[0]), said
    )


def _some(sizes: Sizes, terms: Sequence[Term]) -> Text:
    trees = sizes.distinct(sizes.size(x) for x in terms if rates.has_floor(sizes.known, x))
    return joined(map(sizes.written.of, trees)) if len(trees) <= MAX_REASONS else Text()


def spent(m: Moment) -> Iterator[Block]:
    sizes, p = Sizes(m), m.vector()
    balance, losses = _balance(sizes, p, -1, Excuses.is_integrable), m.system.losses(p)
    function = m.of(m.function(p)[0])
    claim = say("{} is bounded", function) if len(p) > 1 or not m.shown() else Text()
    among = (some := _some(sizes, losses)) and say(
        ", and so {} {}", "have" if len(some.pieces) > 1 else "has", some
    )
    finite = say("Each loss of {} has a finite integral{}.", function, among) if losses else ""
    yield sentences(balance, _bounded_below(sizes, p), m.hence(SPENT, claim), finite)


def no_balance(m: Moment) -> Iterator[Block]:
    supposed, p, keys = m.before.copy(), m.vector(), m.record["species"]
    supposed.add_settled(keys)
    sizes = Sizes(m, (supposed, m.ledger))
    is_all = {*keys} >= {*m.written.equations.species}
    opening = "every species persists" if is_all else clause(m.written, "persists", keys)
    balance, below = _balance(sizes, p, -1, Excuses.is_integrable), _bounded_below(sizes, p)
    steady = _some(sizes, [x for x in m.system.losses(p) if rates.is_steady(supposed, x)][:1])
    absurd = say("But {} stays away from zero", steady) if steady else "That contradicts the above"
    yield sentences(
        say("Suppose that {}.", opening),
        balance,
        below,
        say("By {}, each loss of {} has a finite integral.", m.cite(SPENT), m.of(m.function(p)[0])),
        say("{}. So {}.", absurd, "no solution persists" if is_all else "that is never so"),
    )


def _used_up(sizes: Sizes, key: str) -> Text:
    known, m = sizes.known, sizes.moment
    for rate in known.integrable[key]:
        if all(rates.has_capped_inverse(known, q, (key,)) for q in rate) and (
            key in known.bounded or all(q.get(key, 0) >= 0 for q in rate)
        ):
            break
    for quotient in rate:
        sizes.capped(quotient, (key,), -1)
    size = m.of(sizes.least(rate))
    finite = by_step("has a finite integral", (k for x, k in sizes.ledger.sizes if x == [*rate]))
    follows = say(", and stays away from zero wherever {} does{}", m.of(key), m.grounds.after())
    rises = rates.rises_slowly(known, m.system, key)
    terms, has_integrals = m.system.making(key) if rises else m.system.taking(key), False
    for term in terms:
        if not rates.has_majorant(known, term, key, lambda _: True):
            has_integrals = True
        else:
            sizes.above(term, (key,), lambda _: True)
    tame = say(
        "Each {} of {} is bounded on compact ranges of {}{}{}.",
        "gain" if rises else "loss",
        m.of(key),
        m.of(key),
        m.grounds.after(),
        ", or has a finite integral" * has_integrals,
    )
    return sentences(
        say("The function {} {}{}.", size, finite, "" if size == m.of(key) else follows),
        tame if terms else say("Also {} never {}.", m.of(key), "rises" if rises else "falls"),
    )


def used_up(m: Moment) -> Iterator[Block]:
    sizes, keys = Sizes(m), m.written.in_order(m.record["species"])
    others = keys[MAX_REASONS:]
    likewise = say("The same argument serves for {}.", m.written.listed(others)) if others else ""
    yield sentences(
        *(_used_up(sizes, key) for key in keys[:MAX_REASONS]), likewise, m.hence(USED_UP)
    )


def starved(m: Moment) -> Iterator[Block]:
    sizes, p = Sizes(m), m.vector()
    balance, drained = _balance(sizes, p, -1, Excuses.is_negligible), set[str]()
    for term in m.system.losses(p):
        for key in term.exponents:
            if key in p and key not in drained and drains(m.before, term, key):
                sizes.below(term, (key,))
                drained.add(key)
    m.grounds.add("dies out", (key for key in p if key not in drained))
    function, said = m.of(m.function(p)[0]), m.grounds.after()
    firm = said and say("The losses stay away from zero wherever {} does{}.", function, said)
    claim = say("{} tends to zero", function) if len(p) > 1 else ""
    yield sentences(balance, firm, m.hence(STARVED, claim))


def piles_up(m: Moment) -> Iterator[Block]:
    sizes, p = Sizes(m), m.vector()
    balance, function = _balance(sizes, p, 1, Excuses.is_negligible), m.of(m.function(p)[0])
    gain = next(term for term in m.system.gains(p) if rates.is_steady(m.before, term))
    sizes.below(gain)
    said = m.grounds.after()
    steady = said and say("The gain {} stays away from zero{}.", m.of(sizes.size(gain)), said)
    m.grounds.add("bounded", (key for key, x in p.items() if x > 0 and key in m.before.bounded))
    rest = (said := m.grounds.phrase()) and say("Recall that {}.", said)
    claim = say("{} tends to infinity", function) if len(p) > 1 or not m.shown() else ""
    yield sentences(balance, steady, rest, m.hence(PILES_UP, claim))


def spared(m: Moment) -> Iterator[Block]:
    sizes, p = Sizes(m), m.vector()
    if m.system.conserves(p):
        yield m.conserved(p)
        return

    def is_slight(excuses: Excuses, term: Term) -> bool:
        return any(excuses.is_integrable(term, key) for key in term.exponents if key in p)

    balance, function = _balance(sizes, p, 1, is_slight), m.of(m.function(p)[0])
    claim = say("{} stays away from zero", function) if len(p) > 1 else ""
    yield sentences(balance, m.hence(SPARED, claim))


WORDS = {
    "spent": spent,
    "no_balance": no_balance,
    "used_up": used_up,
    "starved": starved,
    "piles_up": piles_up,
    "spared": spared,
}
