"""How much the search may spend. Work is counted, so that no answer depends on the machine.

None of these numbers can make an answer wrong: a smaller one only leaves more "not shown".
"""

from typing import NamedTuple


class Allowance(NamedTuple):
    work: int  # factors of a formula that are evaluated
    terms: int  # in the model, beyond which the values are not tried at all


# On the parameters' values, which is where a survey spends most of its time.
OPEN = Allowance(160_000, 800)  # permanence may yet be shown, so the whole answer is at stake
HOPELESS = Allowance(80_000, 300)  # it is out of reach, and only single fates can be gained
ANSWERED = Allowance(20_000, 250)  # there is a conclusion, and values can only add to it
SIDE_WORK = 20_000  # on each of traps, species that run out, and bounds that settle no fate
# On one try of a tactic. Those that succeed do so early: in BioModels, within 24,000 and 3,000.
SPELL_WORK, EXTINCTION_WORK = 30_000, 10_000

# On the rules of signs. A try passes over all terms and may solve a program of that size, so a
# model gets TRIES over the square of its number of terms.
TRIES = 10**8
LEAST_TRIES = 12  # enough for one try of each tactic that bounds or keeps up a species
STAGE_TERMS = 400  # deciding a larger stage's network may take longer than all the rest
SEPARATE_SUMS = 40  # species; beyond that, one conserved sum for all saves a program for each
RIVALS = 30  # terms of a species among which one is sought that dwarfs another; a hub has many

# On cascades, where a round of the search settles one level. After so many rounds the species are
# taken one by one, upstream first: that is linear in the depth, but gives a longer proof.
PATIENCE_IF_SMALL, PATIENCE_IF_LARGE = 20, 3
LARGE_TERMS = 400  # where a round starts to cost more than such a pass
VISITS = 4  # to one species in a pass, since a hub depends on every level

# On siphons, of which there may be exponentially many.
SIPHON_NODES = 1500  # cases in one search
LAW_NODES = 25  # what the linear program for a conserved sum costs, in cases
MANY_SPECIES = 200  # beyond which their order matters: from its end, a cascade is one long siphon

# On Lyapunov functions, whose programs are dense and exact.
FACE_SPECIES = 16  # in a set that is rare or plentiful together
FACE_NODES = 40  # cases in the search for the faces through one species
NEAR_SPECIES = 14  # around such a set, that may join its function
WHOLE_SPECIES = 80  # in a first integral, whose program is sparse
RUNAWAY_SPECIES = 20  # in a function that only rises; a larger one that is linear is found by signs
PRODUCTS = 400  # in a derivative; each adds an unknown and two rows to the program
TRAP_FACES = 6  # one trap refutes persistence, and the smallest faces are the likeliest
SPELL_ROUNDS = 4  # of consequences while a set is rare; each goes one level further downstream
PLENTY_ROUNDS = 3  # the same while it is plentiful

# On bounds with numbers, which may go on improving each other for ever.
UPDATES = 6  # of one bound in one sweep
POPULATION_SPECIES = 40  # beyond which no totals are sought, since nobody reads so many bounds
SWEEPS = 3  # after the first, each following a better bound on a sum

# On making a proof plain, which is worth the time only if a person might read it through.
SIMPLEST_TERMS = 40
SIMPLER_WEIGHTS = 40  # offered to one step; each costs a replay of that step

# On naming a reaction that takes a species when there is none.
SUSPECTS = 2  # losses tried in one law; each try evaluates the law, which may have hundreds

# On the cases of one model, each of which is a whole search.
HIDDEN_SPECIES = 60  # each one is tried against every sum in the laws
HIDDEN_ROUNDS = 10  # of restoring differences, which may uncover others
RANGE_PIECES = 120  # into which the parameters' ranges are cut; near a threshold there is no end


class TheoremAllowance(NamedTuple):
    work: int  # operations on entries of a linear program, or about as much
    species: int  # beyond these sizes the rules with formulas are not tried
    terms: int
    divisors: int  # each multiplies the size of every program


# On the rules with formulas. The first allowance that the model fits is taken.
SYMBOLIC = (TheoremAllowance(3_000_000, 12, 80, 6),)  # parameters are free: a theorem is the aim
VALUED = (  # they have values, and the other rules fell short; a survey meets many such models
    TheoremAllowance(800_000, 4, 16, 2),
    TheoremAllowance(250_000, 7, 26, 2),
)
CYCLE_WORK = 12_000_000  # more, for species that displace one another in a cycle that may repel
RATIO_TERMS = 1000  # in one formula; flint's work on a longer one cannot be counted or stopped
