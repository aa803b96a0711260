"""The clean-up that model files get: fixed species, self-loops and repeats go, with a note."""

from collections.abc import Collection, Iterable, Sequence

from .._model.network import Network, Reaction
from .._support.errors import InputError
from .._support.notation import counted, name_list


def tidy_network(
    reactions: Iterable[Reaction], species: Sequence[str], fixed: Collection[str], notes: list[str]
) -> Network:
    kept: dict[Reaction, None] = {}
    removed: dict[str, None] = {}
    loops, repeats = [], []
    for reaction in reactions:
        sides = (reaction.source, reaction.target)
        if leaving := [name for side in sides for name in side if name in fixed]:
            removed |= dict.fromkeys(leaving)
            source, target = ({s: x for s, x in side.items() if s not in fixed} for side in sides)
            reaction = Reaction(source, target, reaction.label)
        if reaction.source == reaction.target:
            loops.append(reaction.label)
        elif reaction in kept:
            repeats.append(reaction.label)
        else:
            kept[reaction] = None
    if not kept:
        raise InputError("no reactions are left once fixed species and self-loops are removed")
    used = {name for r in kept for side in (r.source, r.target) for name in side}
    idle = [name for name in species if name not in used and name not in fixed]
    for names, phrase in (
        (list(removed), f"removed {len(removed)} boundary or constant species"),
        (loops, f"dropped {counted(len(loops), 'self-loop')}"),
        (repeats, f"dropped {counted(len(repeats), 'repeated reaction')}"),
        (idle, f"left out {len(idle)} species found in no complex"),
    ):
        if names:
            notes = [*notes, f"{phrase}: {name_list(dict.fromkeys(names), 5)}"]
    return Network(kept, [name for name in species if name in used], notes=notes)
