"""Notes on names that the grammar reads in one way, and their writer may have meant in another."""

import re
from collections import Counter
from collections.abc import Sequence

from ..._support.notation import listing, name_list
from ..lookalikes import skeleton
from .listing import Listing
from .tokens import Statement

_NOTHING = re.compile(r"[φϕΦ]|phi|null|nil|none|nothing|_?empty_?(set)?", re.IGNORECASE)


def note_doubts(lines: Sequence[Statement], found: Listing) -> None:
    species = dict.fromkeys(s for r in found.reactions for x in (r.source, r.target) for s in x)
    if labels := [x for x in dict.fromkeys(r.label for r in found.reactions) if x in species]:
        found.note(
            f"read as a label before ':', though also a species: {name_list(labels, 5)}; "
            'a name with a colon needs quotes, as in "A:B"'
        )
    alike: dict[str, list[str]] = {}
    for name in species:
        alike.setdefault(skeleton(name), []).append(name)
    if twins := [" and ".join(names[:4]) for names in alike.values() if len(names) > 1]:
        found.note(f"read as different species, though they look alike: {listing(twins, 5)}")
    if nothing := [name for name in species if _NOTHING.fullmatch(name)]:
        found.note(f"read as a species: {name_list(nothing, 5)}; the empty complex is 0")
    _note_digit_names(lines, found)


def _note_digit_names(lines: Sequence[Statement], found: Listing) -> None:
    """Point out 3pg and 2pg: a name that always has digits glued on, and not always the same."""
    glued: dict[str, set[str]] = {}
    uses: Counter[str] = Counter()
    for line in lines:
        for k, token in enumerate(line.tokens):
            if token.kind == "name" and len(token.text) > 1 and token.text[:2].isalpha():
                before = line.tokens[k - 1]
                if k and before.kind == "number" and before.end == token.start:
                    glued.setdefault(token.text, set()).add(before.text + token.text)
                else:
                    uses[token.text] += 1
    for name, forms in [x for x in glued.items() if len(x[1]) > 1 and not uses[x[0]]][:3]:
        found.note(
            f"{listing(sorted(forms), 4)} are read as multiples of one species, {name}; "
            "a name that starts with a digit needs quotes"
        )
