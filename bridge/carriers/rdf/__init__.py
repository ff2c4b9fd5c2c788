"""The RDF syntaxes: read by pyoxigraph into a plain graph, and written a resource at a time.

namespaces                          the prefixes that we write
iris                                keeps a user's text from breaking out of an IRI
reading                             any of the syntaxes to a `Graph`
turtle, ntriples, rdfxml, jsonld    a `Resource` to text; a file is HEAD, the resources with BETWEEN them, and TAIL
"""
