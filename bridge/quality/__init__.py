"""`check`: breaches of a standard are errors, and matters of quality are warnings.

Read `checking` first, which takes a file through the checks that apply to it. The others stand alone:

    pod, folia, marc  the records of each format, against its standard
    headings          lines of headings against GOST 7.80, and repeated headings in any format
    documents         the quality of a search pattern, in any format
    vocabulary        the quality of a vocabulary's labels and links, in any format
    skos              an RDF graph against the SKOS Reference; `entailment` works out what the graph implies
    alphabets         words that mix Latin and Cyrillic letters, for several of the above
"""

from bridge.quality.checking import check

__all__ = ["check"]
