"""The census: looks for what each item held in what its writer handed to the carrier.

A writer says what it leaves out, by `run.count_dropped`. The census does not take its word. It knows no crosswalk, so
it can only see that a text is there, not that it is in the right field: that is for `--verify`.

    searching   the texts in a record, resource, row or block, and the search among them
    items       documents and headings, one at a time
    entries     a vocabulary, as its records go by
"""
