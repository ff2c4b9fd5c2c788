"""Publishes a vocabulary as a static web site with linked data. Read `publishing` first; it uses the rest.

What the site holds, whatever the reader's language:

    contents      its pages, their URIs, and the counts and languages of its terms
    addresses     the folder in which each page lies
    hierarchy     tops, and the paths down from them
    collation     alphabetical order

What a reader sees, in Russian and in English:

    wording       the interface's own words
    edition       what each entry is called, and how lists are ordered, in one of the two languages
    sections      the labels, notes and links on an entry's page
    alphabet      the alphabetical index
    pages         the HTML pages, from `templates/`
    rendering     loads the templates, and writes data for scripts
    tree, search  the data that `static/site.js` loads

What software reads:

    linked_data   the RDF beside each page
    downloads     the whole vocabulary in each format
    metadata      VoID, the Skosmos entry and the sitemap
    servers       settings for nginx and Apache

These modules yield each file as a path and a content. Only `folder` writes the site to the disk.
"""

from bridge.site.publishing import publish

__all__ = ["publish"]
