"""MARC 21 bibliographic records ⇄ documents. `docs/pod.md` gives the crosswalk.

Begin with `reading` and `writing`, which take a whole record. They call on:

    subject_fields  one field 600-653 ⇄ a descriptor, keyword or subject heading
    subject_cache   a fast path for the commonest of those, one term in a 650 or 653
    links           `$8` ⇄ the constructions and relations of a search pattern
    mandatory       the leader, and the fields that we add to make a record whole
    residue_fields  886 and 887 ⇄ the residue of a document, and our directives
    order           the order of fields
"""

from bridge.marc.bibliographic.reading import read
from bridge.marc.bibliographic.writing import write

__all__ = ["read", "write"]
