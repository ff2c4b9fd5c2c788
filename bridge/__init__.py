"""Converts GOST 7.52 search patterns, ФОЛИЯ thesauri and GOST 7.80 headings to MARC 21 and SKOS, and back.

The names in `__all__` are the whole public API. Each is imported on first use, to keep start-up quick.
"""

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from bridge.findings import BridgeError as BridgeError
    from bridge.findings import Finding as Finding
    from bridge.findings import set_messages as set_messages
    from bridge.model.document import Document as Document
    from bridge.model.heading import Heading as Heading
    from bridge.model.pattern import SearchPattern as SearchPattern
    from bridge.model.vocabulary import Ascriptor as Ascriptor
    from bridge.model.vocabulary import Concept as Concept
    from bridge.model.vocabulary import Group as Group
    from bridge.model.vocabulary import Scheme as Scheme
    from bridge.pipeline.api import Reading as Reading
    from bridge.pipeline.api import convert as convert
    from bridge.pipeline.api import parse_heading as parse_heading
    from bridge.pipeline.api import read as read
    from bridge.pipeline.api import write as write
    from bridge.pipeline.dataframes import to_dataframe as to_dataframe
    from bridge.pipeline.difference import diff as diff
    from bridge.pipeline.interop import to_graph as to_graph
    from bridge.pipeline.interop import to_marc as to_marc
    from bridge.pipeline.report import Report as Report
    from bridge.quality import check as check
    from bridge.site import publish as publish

__version__ = "0.1.0"

_HOMES = {
    "findings": ["BridgeError", "Finding", "set_messages"],
    "model.document": ["Document"],
    "model.heading": ["Heading"],
    "model.pattern": ["SearchPattern"],
    "model.vocabulary": ["Ascriptor", "Concept", "Group", "Scheme"],
    "pipeline.api": ["Reading", "convert", "parse_heading", "read", "write"],
    "pipeline.dataframes": ["to_dataframe"],
    "pipeline.difference": ["diff"],
    "pipeline.interop": ["to_graph", "to_marc"],
    "pipeline.report": ["Report"],
    "quality": ["check"],
    "site": ["publish"],
}

__all__ = sorted(name for names in _HOMES.values() for name in names)

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for home, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"bridge.{home}"), name)
        raise AttributeError(f"module 'bridge' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
