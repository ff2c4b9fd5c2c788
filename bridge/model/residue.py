"""What one format said that the model has no word for."""

from typing import NamedTuple


class Residue(NamedTuple):
    """A fact in its own format's terms, kept beside the thing it belongs to.

    Only the format it names looks inside. Any other carries the three strings unchanged, in its own
    means of extension, and hands them back when it reads.
    """

    format: str
    """`mekof`, `folia`, `marc21`, `rdf`, or the name of a source profile."""
    name: str
    """A tag, a property or a word, with no blanks in it."""
    value: str
    """One line of printable text: see `bridge.model.record.to_readable`."""
