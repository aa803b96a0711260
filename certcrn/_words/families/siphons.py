"""Species that survive because no siphon is critical."""

from collections.abc import Iterator, Sequence

from ..._printer import Math
from ..._printer.documents import Block, Text, joined, listed, say, sentences
from ..._trusted.formulas.terms import TIME, Term
from ..._trusted.rules import rates
from ..._trusted.rules.clauses import Clause
from ..._trusted.rules.families.siphons import feeding_clauses, stage_clauses
from ..._trusted.rules.families.stages import Stage
from ..ledger import Lemma
from ..moment import Moment, by_step
from ..sizes import Sizes

MAX_CLAUSES = 24
MAX_TREE = 7  # nodes of a case analysis that the reader is left to do

SUPPLY = Lemma(
    "supply",
    (
        "Let $x > 0$ and $x' ≥ d − C x^b − g$ wherever $x ≤ 1$, where $b > 0$, and $g$ is the sum "
        "of a function with a finite integral and one that tends to zero. Let $d ≥ 0$ stay away "
        "from zero wherever certain species do, and let the speed at which these rise be bounded "
        "on compact ranges, but for a function with a finite integral. If $x$ tends to zero along "
        "a sequence of times that tends to infinity, then so does one of those species, along a "
        "subsequence.",
        "The same proof applies to times $t_n$ on different solutions that share the constants, if "
        "each is so late that the earlier bounds hold on $[t_n − τ, t_n]$ and $g$ adds little "
        "there. So the lower bounds that follow are as uniform as the earlier ones.",
    ),
    (
        "Otherwise those species are at least some $2 η$ at the times $t_n$. They need at least a "
        "fixed time $τ$ to rise from $η$ to $2 η$, so $d ≥ 2 c$ throughout $[t_n − τ, t_n]$. "
        "There, for some $L > 0$, we have $x' ≥ c − f$ wherever $x ≤ L$, where $f$ has a finite "
        "integral. So $liminf x(t_n) ≥ min(L, c τ)$, which is absurd.",
    ),
)
SIPHONS = Lemma(
    "siphons",
    (
        "Let some bounded species follow mass action with whole coefficients and bounded rate "
        "constants, which may vary in time. Call a reaction firm if its constant stays away from "
        "zero. A siphon is a non-empty set of species that holds a reactant of each firm reaction "
        "that makes one of them. If each siphon holds all the species of a conserved sum with "
        "positive weights, then every species stays away from zero. Compare Angeli, De Leenheer "
        "and Sontag (2007, 2011).",
    ),
    (
        "Otherwise the state tends, along some times $t_n$, to a point whose zeros form a "
        "non-empty set $Z$. Suppose that a firm reaction with no reactant in $Z$ makes some $x$ in "
        "$Z$. Each reaction that takes $x$ has it as a reactant, so $x' ≥ c$ near that point. The "
        "speed is bounded, so this holds throughout some $[t_n − τ, t_n]$, and $x(t_n) ≥ c τ$, "
        "which is absurd. So $Z$ is a siphon. It then holds a conserved sum, which is positive "
        "and yet tends to zero.",
    ),
)


def _relevant(clauses: Sequence[Clause], species: Sequence[str]) -> dict[str, list[list[str]]]:
    """Return, for each species that the given ones depend on, its sets of suppliers."""
    supplies: dict[str, list[list[str]]] = {}
    for (key, inside), *rest in clauses:
        needed = [name for name, _ in rest]
        if not inside and all(x for _, x in rest) and needed not in supplies.get(key, []):
            supplies.setdefault(key, []).append(needed)
    found, pending = dict[str, list[list[str]]](), [*species]
    for key in pending:
        if key not in found:
            options = supplies.get(key, [])
            found[key] = [x for x in options if not any({*y} < {*x} for y in options)]
            pending += (name for needed in found[key] for name in needed)
    return found


def _cases(m: Moment) -> str:
    is_long = len(m.record["tree"]) > MAX_TREE
    return " The certificate goes through the cases." * is_long


def _supply(sizes: Sizes, letter: Math, key: str, needed: list[str]) -> Text:
    """Show the inequality by which a species cannot vanish without one of its suppliers."""
    m, known = sizes.moment, sizes.known

    def is_supply(term: Term) -> bool:
        powers = [(name, x) for q in term.quotients for name, x in q.items()]
        wanted = {name for name, x in powers if x > 0} - known.surviving - {TIME}
        capped = all(x > 0 or name in known.bounded for name, x in powers)
        return wanted == {*needed} and capped and rates.has_floor(known, term)

    gain = next(filter(is_supply, m.system.making(key)))
    sizes.below(gain, needed)
    least, losses = [], []
    for loss in m.system.taking(key):
        if rates.has_majorant(known, loss, key, lambda a: a > 0):
            least.append(sizes.above(loss, (key,), lambda e: e.get(key, 0) > 0)[key])
        else:
            losses.append(sizes.ceiling(loss))
    supply = sizes.least([{s: q[s] for s in needed if s in q} for q in gain.quotients])
    opposing = [*(("^", key, b) for b in sorted(least)[:1]), *losses]
    bound = sizes.bound(m.primed(key), 1, [supply], opposing)
    if not needed:
        return say("{} does not hold {}, since {}", letter, m.of(key), bound)
    return say(
        "if {} holds {} then it holds {}, since {}",
        letter,
        m.of(key),
        m.written.listed(needed, " or "),
        bound,
    )


def survivors(m: Moment) -> Iterator[Block]:
    sizes, known, written = Sizes(m), m.before, m.written
    supplies = _relevant(feeding_clauses(known, m.system), m.record["species"])
    letter = m.of(written.letter("Z", "YW"))
    sums = [x for x in dict.fromkeys(known.surviving_sums) if len(x) > 1 and x <= supplies.keys()]
    lone = {
        key
        for key in supplies
        if key in known.surviving or frozenset([key]) in known.surviving_sums
    }
    links = [
        (key, x) for key in written.in_order(supplies) if key not in lone for x in supplies[key]
    ]
    opening = say(
        "Take times that tend to infinity, along which each species has a limit, and let {} be the "
        "set of those whose limit is zero.",
        letter,
    )
    if len(links) + len(sums) > MAX_CLAUSES:
        facts = say(
            "By {}, if {} holds a species, then it holds a factor of each of its gains. It holds "
            "no whole sum that stays away from zero.",
            m.cite(SUPPLY),
            letter,
        )
    else:
        fed = listed([_supply(sizes, letter, *link) for link in links], "; ")
        suppliers = {name for _, needed in links for name in needed}
        m.grounds.add("bounded", _gains_of(m, suppliers))
        grounds = m.grounds.phrase()
        whole = joined(
            by_step(written.listed(written.in_order(x), " + "), [m.ledger.sums.get(x)])
            for x in sums
        )
        facts = sentences(
            fed and say("By {}, {}.", m.cite(SUPPLY), fed),
            grounds
            and say("These inequalities, and the bounded speeds, need only that {}.", grounds),
            whole and say("But {} stay{} away from zero.", whole, "s" * (len(sums) == 1)),
        )
    none = written.listed(written.in_order(m.record["species"]), " or ")
    shown = m.shown() and say(": {}", m.shown())
    yield sentences(
        opening, facts, say("So {} cannot hold {}{}.{}", letter, none, shown, _cases(m))
    )


def _gains_of(m: Moment, species: set[str]) -> Iterator[str]:
    """Yield the species whose bounds keep these from rising fast."""
    for key in species:
        for term in m.system.making(key):
            for quotient in term.quotients:
                if rates.is_capped(m.before, quotient, (key,)):
                    yield from (name for name, x in quotient.items() if x > 0 and name != key)
                    break


def siphons(m: Moment) -> Iterator[Block]:
    keys, written = m.written.in_order(m.record["species"]), m.written
    supplies = _relevant(stage_clauses(Stage(m.before, m.system, keys)), keys)
    links = [
        say("with {} it holds {}", m.of(key), written.listed(needed, " or "))
        if needed
        else say("it does not hold {}", m.of(key))
        for key in keys
        for needed in supplies[key]
    ]
    m.grounds.add("bounded", keys)
    laws = joined(map(written.form, m.step.laws))
    yield sentences(
        say(
            "Consider the reactions among {}; recall that {}.",
            written.listed(keys),
            m.grounds.phrase(),
        ),
        say("Take a siphon: {}.", listed(links, "; ")) if 0 < len(links) <= MAX_CLAUSES else "",
        say("Each siphon holds all the species of one of the conserved sums {}.{}", laws, _cases(m))
        if laws
        else say("There is no siphon.{}", _cases(m)),
        m.hence(SIPHONS),
    )


WORDS = {"siphons": siphons, "survivors": survivors}
