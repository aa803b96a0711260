"""A network as people know it. Its certificate keeps the ids."""

from .._model.names import displayed_note, displayed_reaction, names_of
from .._model.network import Network


def by_name(network: Network) -> Network:
    """Rename the species. Reactions and complexes keep their numbers, since names are distinct."""
    names = names_of(network)
    if not names:
        return network
    return Network(
        (displayed_reaction(names, reaction) for reaction in network.reactions),
        (names.get(species, species) for species in network.species),
        notes=(displayed_note(names, note) for note in network.notes),
    )
