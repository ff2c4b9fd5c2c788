"""A name or title heading (GOST 7.80), with what its authority record says of it."""

from dataclasses import dataclass, field
from operator import itemgetter

from bridge.model import heading_text
from bridge.model.display import Displayed
from bridge.model.heading_parts import HeadingKind, Part, Role
from bridge.model.residue import Residue

__all__ = ["Heading", "HeadingKind", "Part", "Role"]


@dataclass(slots=True, eq=False)
class Heading(Displayed):
    """A name or title in parts. `str()` prints it in the standard's form; `==` ignores `reason` and `alternatives`."""

    kind: HeadingKind
    parts: list[Part]
    id: str = ""
    """The id that its authority record came with. One that we derive from the heading is not kept."""
    uri: str = ""
    variants: list["Heading"] = field(default_factory=list)
    residue: list[Residue] = field(default_factory=list)
    """It includes the record's notes, under the format `note`."""
    reason: str = field(default="", repr=False)
    """Why the text was read this way."""
    alternatives: list["Heading"] = field(default_factory=list, repr=False)
    """The other readings that the text allows, the likeliest first."""

    @property
    def doubtful(self) -> bool:
        return bool(self.alternatives)

    @property
    def label(self) -> str:
        """The printed form, less the closing full stop."""
        return heading_text.format_label(self.parts)

    def get(self, role: str) -> str:
        """The first part with this role, or an empty string."""
        return next((part.text for part in self.parts if part.role == role), "")

    def __eq__(self, other: object) -> bool:
        """Residue counts in its order within a name."""
        return self._list_compared() == other._list_compared() if isinstance(other, Heading) else NotImplemented

    def __str__(self) -> str:
        return heading_text.format_heading(self.parts)

    def _list_compared(self) -> tuple[object, ...]:
        return self.kind, self.parts, self.id, self.uri, self.variants, sorted(self.residue, key=itemgetter(0, 1))
