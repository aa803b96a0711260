"""The clean-up that model files get: fixed species, self-loops and repeats go, with a note."""

from collections.abc import Collection, Iterable, Sequence

from .._model.model import NoNetwork
from .._model.network import Network, Reaction
from .._support.notation import counted, name_list


def tidy_network(
    reactions: Iterable[Reaction],
    species: Sequence[str],
    fixed: Collection[str],
    notes: list[str],
    placeholders: Collection[str] = (),
    called: str = "species marked as the empty set",
) -> Network:
    """Both the fixed species and the placeholders leave the complexes, each under its own note."""
    gone = {*fixed, *placeholders}
    kept: dict[Reaction, None] = {}
    removed: dict[str, None] = {}
    loops, repeats = [], []
    for reaction in reactions:
        sides = (reaction.source, reaction.target)
        if leaving := [name for side in sides for name in side if name in gone]:
            removed |= dict.fromkeys(leaving)
            source, target = ({s: x for s, x in side.items() if s not in gone} for side in sides)
            reaction = Reaction(source, target, reaction.label)
        if reaction.source == reaction.target:
            loops.append(reaction.label)
        elif reaction in kept:
            repeats.append(reaction.label)
        else:
            kept[reaction] = None
    if not kept:
        raise NoNetwork("no reactions are left once fixed species and self-loops are removed")
    used = {name for r in kept for side in (r.source, r.target) for name in side}
    idle = [name for name in species if name not in used and name not in gone]
    boundary = [name for name in removed if name in fixed]
    others = [name for name in removed if name not in fixed]
    for names, phrase in (
        (boundary, f"removed {len(boundary)} boundary or constant species"),
        (others, f"removed {len(others)} {called}"),
        (loops, f"dropped {counted(len(loops), 'self-loop')}"),
        (repeats, f"dropped {counted(len(repeats), 'repeated reaction')}"),
        (idle, f"left out {len(idle)} species found in no complex"),
    ):
        if names:
            notes = [*notes, f"{phrase}: {name_list(dict.fromkeys(names), 5)}"]
    return Network(kept, [name for name in species if name in used], notes=notes)
