"""Character encodings. Read the modules in this order:

codecs              the encodings by name: how to decode each, and how to encode the output
koi7, dkoi, marc8   the three encodings that Python's own codecs do not cover
scoring             how unlikely a word is as real text
detection           guesses a file's encoding by those scores
decoding            decodes a file record by record, and notices a record in another encoding
"""
