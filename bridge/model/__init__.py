"""What is converted: documents, vocabularies and headings, as plain typed data with no I/O.

document, pattern      a bibliographic record, and the search pattern that indexes it
vocabulary, kinds      a thesaurus or rubricator; `references` resolves the links between its entries
heading                a name or title heading
record, graph          tagged records and RDF, as carriers hand them to readers
residue, templates, details, term_details    what one format says and another has no place for
"""

from bridge.model import cards as cards  # it registers the notebook card of each class
