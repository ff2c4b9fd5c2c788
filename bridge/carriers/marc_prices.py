"""Tells a sum in dollars from a subfield code in a display, which writes `a $5 bill` as it does `$5 DLC`."""

import re

_SUM = re.compile(r"\$(?P<amount>[1-9](?:[\d,]*\d)?)(?P<words>(?: [^\W\d_]+(?=[,.;:!?)]?(?:[\s$]|$))){0,2})")
_AFTER_SUM = re.compile(r"[,.;:!?)]?\s*(?:$|\$[a-z])|[,.;:!?)][\s$]|\s[/:;=]")
_CODE_AND_NUMBER = re.compile(r"\d{4,}|9\d+")  # the relator `$4070`, or Koha's link `$919`
_ENDS_IN_CODE = re.compile(r"\$[a-z]\s?$")
_ENDS_IN_WORD = re.compile(r"(?<!\$)[^\W\d_] $")

# Titles, contents and summaries, in the midst of which a subfield with a digit for its code hardly ever stands.
_PROSE_TAGS = ("245", "246", "505", "520")
_PROSE_TAGS_IN_RUSMARC = ("200", "327", "330")
_CODES_OF_FREE_TEXT = ("3", "7", "9")
_CODES_OF_ONE_WORD = ("2", "4")  # `$2 fast`, `$4 aut`


def is_price(text: str, place: int, tag: str, *, is_rusmarc: bool) -> bool:
    """Whether the `$` at this place in a field's text begins a sum. One at the very start is always a delimiter."""
    found = _SUM.match(text, place)
    if not found or not place or tag >= "900":
        return False
    before = text[max(place - len("$c "), 0) : place]
    words = found["words"].split()
    is_alone = not words and bool(_AFTER_SUM.match(text, found.end()))
    if is_alone and _ENDS_IN_CODE.search(before):  # `020 $c $5`
        return True
    if tag in (_PROSE_TAGS_IN_RUSMARC if is_rusmarc else _PROSE_TAGS):
        if words:
            return len(words[0]) == 1 or not words[0].isupper()  # capitals are a library's code
        return is_alone and before.endswith(" ")
    if not _ENDS_IN_WORD.search(before):
        return False
    if is_alone:
        return not _CODE_AND_NUMBER.fullmatch(found["amount"])
    if found["amount"] in _CODES_OF_FREE_TEXT:
        return False
    needed = 2 if found["amount"] in _CODES_OF_ONE_WORD else 1
    return len(words) >= needed and words[0].islower()
