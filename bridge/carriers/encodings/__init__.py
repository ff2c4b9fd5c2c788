"""Character encodings. Read the modules in this order:

codecs                        the encodings by name: how to decode each, and how to encode the output
koi7, dkoi, marc8, iso5426    the encodings that Python's own codecs do not cover
scoring                       how unlikely some words are as real text
voting                        lets records choose among the eight-bit encodings by those scores
detection                     guesses a file's encoding
decoding                      decodes a file record by record, and notices a record in another encoding
strays                        reports a byte that is no character
"""
