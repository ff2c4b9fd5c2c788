"""SKOS graphs, to the model and back.

- `residue`: what RDF has no word for, and what the model has no word for. The three packages share it.
- `vocabulary`: thesauri, rubricators and term lists.
- `documents`: documents with their search patterns (ПОД).
- `headings`: GOST 7.80 headings.
"""
