"""ПОД in МЕКОФ records (GOST 7.52, GOST 7.19) ⇄ documents. `docs/pod.md` gives our reading of the standard.

Begin with `reading` and `writing`, which take a whole record. They call on:

    terms           the 630, 640 and 670 fields of a record ⇄ its descriptors, keywords and subject headings
    term_fields     the subfields of one such field, and what it inherits from the field before
    hierarchy       subfield N, which gives a term's place
    codes           subfield S and the code of a 420, letter by letter
    relations       420 fields ⇄ relations
    description     all other fields ⇄ the document's description
    crosswalk       one such field ⇄ one MARC 21 field, by `mappings/pod.toml`
    layout          the leader, the order of fields and their occurrence numbers
    residue_fields  the 899, which holds what МЕКОФ has no place for

The package `text` is a format of its own, `pod-text`.
"""

from bridge.gost.pod.reading import read
from bridge.gost.pod.writing import write

__all__ = ["read", "write"]
