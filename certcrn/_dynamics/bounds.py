"""Where the reduction finds Cone."""

from .cones import Cone

__all__ = ["Cone"]
