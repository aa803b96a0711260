"""A network as people know it. Its certificate keeps the ids."""

from collections.abc import Mapping

from .._model.names import displayed
from .._model.network import Network, Reaction


def names_of(network: Network) -> Mapping[str, str]:
    return network._origin.names if network._origin else {}


def by_name(network: Network) -> Network:
    """Rename the species. Reactions and complexes keep their numbers, since names are distinct."""
    names = names_of(network)
    if not names:
        return network
    reactions = (
        Reaction(displayed(names, r.source), displayed(names, r.target), r.label)
        for r in network.reactions
    )
    return Network(reactions, (names.get(species, species) for species in network.species))
