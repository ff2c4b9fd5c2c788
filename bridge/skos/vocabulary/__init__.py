"""SKOS, with SKOS-XL, iso-thes and Dublin Core ⇄ a vocabulary. `docs/folia.md` gives the crosswalk.

A fact is stated with a *plain* property that any SKOS software knows, such as `skos:broader`. Where the model
knows more, a *finer* property stands beside it, such as `isothes:broaderGeneric`. What the two still cannot state
goes on an *annotation* of the triple. When someone edits the graph, the plain triple wins.

Read the modules in this order. These hold both directions side by side:

- `terms`: the classes and properties, fixed or taken from the mapping.
- `values`: the text of a label or note ⇄ an RDF value.
- `annotations`: the details of a fact ⇄ a `gb:Annotation`.
- `facts`: notes and links ⇄ triples.
- `labels`: labels, headwords and titles ⇄ triples.
- `arrays`: aspects (540) ⇄ thesaurus arrays.

To write, `plan` looks at the whole vocabulary, and `writing` describes each scheme and entry.

To read, `survey` finds the schemes and entries of a graph, `resources` reads each, and `reading` joins them into
a vocabulary. `edits` and `checksum` mend what a person's edit has left out of step.
"""

from bridge.skos.vocabulary.reading import read
from bridge.skos.vocabulary.writing import write

__all__ = ["read", "write"]
