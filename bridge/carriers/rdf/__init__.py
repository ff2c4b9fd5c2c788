"""The RDF syntaxes: read by pyoxigraph into a plain graph, and written a resource at a time.

namespaces                          the prefixes that we write
iris, language_tags                 make an IRI or a tag one that a strict parser takes
recognition                         tells the syntaxes apart
reading                             any of the syntaxes to a `Graph`
turtle_source, rdfxml_source,       what must be checked or mended in a file before pyoxigraph can read it
  jsonld_source
graph_building                      pyoxigraph's statements to a `Graph`
turtle, ntriples, rdfxml, jsonld    a `Resource` to text; a file is HEAD, the resources with BETWEEN them, and TAIL
"""
