"""Matters of quality in a vocabulary of any format. They follow the offline checks of qSKOS."""

from bridge.model.kinds import MATCHES
from bridge.model.vocabulary import Vocabulary
from bridge.quality.vocabulary.labels import check_labels
from bridge.quality.vocabulary.structure import Structure
from bridge.run import Run

# These standards expect a link to stand in the entries at both of its ends.
_RECIPROCAL = ("rdf", "folia", "thesaurus-text")


def check_vocabulary(vocabulary: Vocabulary, standard: str, run: Run) -> None:
    _mark_outsiders(vocabulary)
    check_labels(vocabulary, run)
    structure = Structure(vocabulary, run)
    structure.check_hierarchy()
    structure.check_associations(clashes=standard != "rdf")  # in SKOS a clash is an error, and has been reported
    structure.check_reciprocity(expected=standard in _RECIPROCAL)
    structure.check_connections()
    structure.check_matches()


def _mark_outsiders(vocabulary: Vocabulary) -> None:
    """A file may say a little of the foreign concepts that it maps to. They are not its own to mend."""
    by_key = vocabulary.by_key()
    for entry in vocabulary.entries:
        for link in entry.links:
            target = by_key.get(link.target) if link.kind in MATCHES else None
            if target and not target.links and _host(target.uri) != _host(entry.uri):
                target.only_referred_to = True


def _host(uri: str) -> str:
    return uri.partition("//")[2].partition("/")[0]
