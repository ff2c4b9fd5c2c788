"""Turns what a reader found into a whole vocabulary: keys, resolved references, and what they imply."""

from bridge.model.references.completion import complete, copy_and_complete
from bridge.model.references.keys import get_uri

__all__ = ["complete", "copy_and_complete", "get_uri"]
