"""ISO 2709 (GOST 7.14), in whatever layout a record's leader declares. Read the modules in this order:

layout      the parts of a record: leader, directory, fields and terminators
writing     a record to bytes
framing     cuts a stream into frames, each the bytes of one record
parsing     a frame to a record
oversize    finds the fields of a record that is too big for its directory
"""

from bridge.carriers.iso2709.framing import cut_frames, recognises
from bridge.carriers.iso2709.parsing import parse
from bridge.carriers.iso2709.writing import MAX_RECORD_BYTES, serialize

__all__ = ["MAX_RECORD_BYTES", "cut_frames", "parse", "recognises", "serialize"]
