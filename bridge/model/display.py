"""The hook by which Jupyter shows an item. `cards` registers the HTML for each class."""

from functools import singledispatch


@singledispatch
def render_card(item: object) -> str | None:
    """An item as HTML, or None if its class has no card."""
    return None


class Displayed:
    """An item that a notebook shows as a card."""

    __slots__ = ()

    def _repr_html_(self) -> str | None:
        return render_card(self)
