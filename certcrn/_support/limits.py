"""Limits on input, set well above genome-scale models. docs/limits.md lists them."""

from ..checker import MAX_BYTES, MAX_REACTIONS

__all__ = ["MAX_BYTES", "MAX_REACTIONS"]

MAX_SPECIES = 200_000
MAX_DIGITS = 1000  # in a coefficient, its decimal exponent counted as digits
MAX_NESTING = 1000  # of XML elements, and of brackets in a formula
MAX_OPERANDS = 5000  # of the MathML operators along one path into a formula
MAX_ARCHIVE_BYTES = 64 * 2**30  # unpacked, over all members of a surveyed archive

DEFAULT_TIMEOUT = 60.0  # seconds of search for one network
