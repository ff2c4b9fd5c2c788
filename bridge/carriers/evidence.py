"""How strongly the beginning of a file speaks for a format. A recogniser gives a score from 0 to 1.

The score rests on evidence for that format alone, and never on what other formats make of the file.
"""

NONE = 0.0
WEAK = 0.3
"""It could be, and so could much else. That is too little to read it without `--from`."""
FAIR = 0.5
"""The least that is enough to read it, with a warning."""
STRONG = 0.8
"""Most of the sample has the format's own marks."""
CERTAIN = 1.0
"""It has a signature that nothing else has, such as a namespace or a sound leader and directory."""

CLOSE = 0.15
"""Two formats whose scores differ by less than this are a close call, which is a warning."""
