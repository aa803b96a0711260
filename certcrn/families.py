"""The networks of Johnston, Pantea and Donnell (arXiv:1412.4662, Section 5), at any size."""

from collections.abc import Iterable
from itertools import pairwise

from ._model.network import Network, Reaction
from ._support.errors import InputError

__all__ = ["clock", "distributive", "processive"]


def _step(source: str, target: str) -> Reaction:
    return Reaction(dict.fromkeys(source.split(), 1), dict.fromkeys(target.split(), 1))


def _reversible(chain: Iterable[str]) -> list[Reaction]:
    return [r for a, b in pairwise(chain) for r in (_step(a, b), _step(b, a))]


def _enzymatic(enzyme: str, substrate: int, bound: Iterable[int], product: int) -> list[Reaction]:
    chain = [f"S{substrate} {enzyme}", *(f"{enzyme}S{i}" for i in bound)]
    return [*_reversible(chain), _step(chain[-1], f"S{product} {enzyme}")]


def _require_at_least(least: int, *sizes: int) -> None:
    if min(sizes) < least:
        raise InputError(f"the size must be at least {least}, not {min(sizes)}")


def processive(n: int) -> Network:
    """Return processive phosphorylation on n sites. For n = 1 it is the futile cycle."""
    _require_at_least(1, n)
    return Network(_enzymatic("E", 0, range(n), n) + _enzymatic("F", n, range(n, 0, -1), 0))


def distributive(n: int) -> Network:
    """Return distributive phosphorylation on n sites, in the order of the paper's constants.

    >>> print(distributive(1).reactions[2])
    ES0 -> S1 + E
    """
    _require_at_least(1, n)
    kinase = (r for i in range(n) for r in _enzymatic("E", i, [i], i + 1))
    phosphatase = (r for i in range(1, n + 1) for r in _enzymatic("F", i, [i], i - 1))
    return Network([*kinase, *phosphatase])


def clock(p: int, t: int | None = None, c: int | None = None) -> Network:
    """Return the general clock on P0..Pp, T0..Tt and C0..Cc; t and c default to p.

    ``clock(0)`` is the paper's basic clock, and ``clock(2, 2, 1)`` its reduced clock.
    """
    sizes = {"P": p, "T": p if t is None else t, "C": p if c is None else c}
    _require_at_least(0, *sizes.values())
    chains = [[f"{letter}{i}" for i in range(n + 1)] for letter, n in sizes.items()]
    reactions = [_step("", "P0"), _step("", "T0")]
    reactions += _reversible([f"{chains[0][-1]} {chains[1][-1]}", "C0"])
    for chain in chains:
        reactions += _reversible(chain) + [_step(name, "") for name in chain]
    return Network(reactions)
