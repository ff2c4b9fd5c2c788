"""A МЕКОФ record's search pattern against GOST 7.52.

The code letters and the form of an address are not known for certain, so neither can put a record in error.
"""

import re
from collections import Counter, defaultdict

from bridge.messages import Message
from bridge.model.networks import Hierarchy
from bridge.model.record import Field, Record
from bridge.model.spelling import TO_LATIN
from bridge.quality.alphabets import describe_mixed_words
from bridge.run import Run

_DESCRIPTOR, _KEYWORD, _HEADING, _RELATION = "630", "640", "670", "420"

_SUBFIELDS = {_DESCRIPTOR: "CENSAM", _KEYWORD: "ANSC", _HEADING: "BNCM", _RELATION: "EN"}
"""Each field's subfields in their order, by tables 1, 3, 4 and 5. The first is mandatory."""
_WELL_FORMED = {
    tag: re.compile(" " + "".join(f"(?:\x1f{code}[^\x1f]*)?" for code in codes)) for tag, codes in _SUBFIELDS.items()
}
_WORDED_SUBFIELDS = {_DESCRIPTOR: "CA", _KEYWORD: "A", _HEADING: "BC", _RELATION: ""}
_LINK_OF_UNITS = "4"  # in 420 $E
_UNIT_CODE = re.compile(r"([1-9])((?:(?!00)[0-9A-Z]{2})+)")
_HEADING_CODE = re.compile(r"[1-9A-Z][0-9A-Z]{2}")
_REGISTRATION_NUMBER = re.compile(r"[0-9]{3}\.?[0-9]{2}")
_CODE_CHARACTERS = re.compile("[0-9A-Z ]*")
_CHARACTERISTICS_LENGTH = 6
_DIGITS_BY_POSITION = {"S": {3: "01234567", 5: "0123", 6: "123"}, "N": {3: "0123"}}
"""The positions, from 1, that hold a digit in the characteristics ($S) and in a relation's code (420 $N)."""
_ADDRESSED_TAGS = (_DESCRIPTOR, _KEYWORD, _RELATION)
_ADDRESS = re.compile(r"(630|640|420)([0-9A-Z]{2,3})")


def check_record(record: Record, run: Run) -> None:
    """Check each field of the search pattern alone, and then the fields of each subrecord together."""
    fields = [_check_field(field, run) for field in record.fields if _is_pattern_field(field)]
    by_subrecord: dict[str, dict[str, list[Field]]] = defaultdict(lambda: defaultdict(list))
    for field in fields:
        by_subrecord[field.mark[:1]][field.tag].append(field)
    for by_tag in by_subrecord.values():
        _check_vocabularies_named(by_tag[_DESCRIPTOR], by_tag[_HEADING], run)
        _check_unit_codes(by_tag[_DESCRIPTOR], run)
        _check_unit_codes(by_tag[_KEYWORD], run)
        _check_heading_codes(by_tag[_HEADING], run)
        if by_tag[_RELATION]:
            _check_relations(by_tag[_RELATION], fields, run)


def _is_pattern_field(field: Field) -> bool:
    """Whether a field is a 630, 640 or 670, or a 420 that links their units and not other elements of МЕКОФ."""
    return field.tag in _SUBFIELDS and (field.tag != _RELATION or field.get("E").strip() in ("", _LINK_OF_UNITS))


# One field


def _check_field(field: Field, run: Run) -> Field:
    """Check one field alone. Return it with the subfield codes that were meant, for the checks that follow."""
    tag = field.tag
    if not _WELL_FORMED[tag].fullmatch(field.text):
        field = _check_subfields(field, run)
    mandatory = _SUBFIELDS[tag][0]
    if not field.get(mandatory).strip():
        run.error("pod-subfield-missing", Message("`{field}` has no ${code}", field=field, code=mandatory), tag)
    for code in _WORDED_SUBFIELDS[tag]:
        for message in describe_mixed_words(field.get(code)):
            run.error("pod-mixed-alphabets", message, tag)
    number = field.get("M")
    if number and not _REGISTRATION_NUMBER.fullmatch(number):
        run.error("pod-registration-number", Message("«{number}» is not of the form 032.78", number=number), tag)
    if tag == _RELATION:
        _check_characteristics(field.get("N")[:3], "N", tag, run)
    else:
        _check_characteristics(field.get("S"), "S", tag, run)
    return field


def _check_subfields(field: Field, run: Run) -> Field:
    """Report a wrong indicator, and subfields that are unknown, mistyped, repeated or out of order.

    Return the field with a blank indicator and with only its known subfields, under Latin capitals.
    """
    tag, allowed = field.tag, list(_SUBFIELDS[field.tag])
    if field.indicators != " ":
        message = Message("`{field}` has {text!r} before its first subfield", field=field, text=field.indicators)
        run.error("pod-indicator", message, tag)
    subfields = []
    for code, value in field.subfields():
        meant = code.upper().translate(TO_LATIN)
        if meant not in allowed:
            codes = ", ".join(allowed)
            message = Message(
                "`{field}` has ${code}; {tag} has only {codes}", field=field, code=code, tag=tag, codes=codes
            )
            run.error("pod-subfield-unknown", message, tag)
            continue
        if code != meant:
            message = Message(
                "`{field}` has ${code} for the Latin capital {meant}", field=field, code=code, meant=meant
            )
            run.error("pod-code-character", message, tag)
        subfields.append((meant, value))
    counts = Counter(code for code, _ in subfields)
    for code, count in counts.items():
        if count > 1:
            message = Message.plural(
                "`{field}` has ${code} {count} time",
                "`{field}` has ${code} {count} times",
                count=count,
                field=field,
                code=code,
            )
            run.error("pod-subfield-repeated", message, tag)
    ordered = sorted(counts, key=allowed.index)
    if list(counts) != ordered:
        message = Message(
            "`{field}` should have its subfields in the order {codes}", field=field, codes=", ".join(ordered)
        )
        run.error("pod-subfield-order", message, tag)
    return Field.of(tag, " ", subfields, field.mark)


def _check_characteristics(value: str, code: str, tag: str, run: Run) -> None:
    """Check the six positions of a unit's $S, or the three that open a relation's $N. `code` is `S` or `N`."""
    if not _CODE_CHARACTERS.fullmatch(value):
        message = Message("${code} «{value}» has more than digits and Latin capitals", code=code, value=value)
        run.error("pod-code-character", message, tag)
    elif code == "S" and value and len(value) != _CHARACTERISTICS_LENGTH:
        message = Message.plural(
            "$S «{value}» has {count} character, not 6",
            "$S «{value}» has {count} characters, not 6",
            count=len(value),
            value=value,
        )
        run.error("pod-characteristics", message, tag)
    else:
        for position, digits in _DIGITS_BY_POSITION[code].items():
            if value[position - 1 : position] not in digits + " ":
                message = Message(
                    "position {position} of ${code} «{value}» is none of {digits}",
                    position=position,
                    code=code,
                    value=value,
                    digits=", ".join(digits),
                )
                run.error("pod-characteristics", message, tag)


# The fields of one subrecord


def _check_vocabularies_named(descriptors: list[Field], headings: list[Field], run: Run) -> None:
    """The first descriptor and the first heading must name their vocabulary. The others need not (§4.2)."""
    if descriptors and not (descriptors[0].get("A").strip() or descriptors[0].get("M").strip()):
        message = Message("`{field}` names no thesaurus in $A or $M", field=descriptors[0])
        run.error("pod-subfield-missing", message, _DESCRIPTOR)
    # §3.4 calls the name mandatory, and then leaves it out of every example.
    if headings and not (headings[0].get("C").strip() or headings[0].get("M").strip()):
        message = Message("`{field}` names no list of headings in $C or $M", field=headings[0])
        run.warn("pod-heading-list-unnamed", message, _HEADING)


def _require_hierarchy_codes(fields: list[Field], run: Run) -> list[Field]:
    """If any field has a hierarchy code ($N), report those that lack one. Return those that have it."""
    coded = [field for field in fields if field.get("N")]
    if not coded:
        return []
    for field in fields:
        if not field.get("N"):
            message = Message("`{field}` has no $N, though the pattern is structured", field=field)
            run.error("pod-subfield-missing", message, field.tag)
    return coded


def _check_unit_codes(fields: list[Field], run: Run) -> None:
    """Each $N is a number of levels and an ordinal for each, as in 20102, and gives a place of its own (§3.2)."""
    places: dict[str, Field] = {}
    for field in _require_hierarchy_codes(fields, run):
        code = field.get("N")
        match = _UNIT_CODE.fullmatch(code)
        if match and len(match[2]) == 2 * int(match[1]):
            _claim_place(match[2], field, places, run)
        else:
            message = Message("«{code}» is not a digit K and K ordinals, like 20102", code=code)
            run.error("pod-hierarchy-code", message, field.tag)
    for place, field in places.items():
        for end in range(2, len(place), 2):
            if outer := places.get(place[:end]):
                message = Message(
                    "`{field}` stands inside `{outer}`, which is no construction", field=field, outer=outer
                )
                run.error("pod-hierarchy-code", message, field.tag)
                break


def _check_heading_codes(fields: list[Field], run: Run) -> None:
    """Each $N is a heading's number and a level from 00, with one unit on each level and none skipped (§3.4)."""
    places: dict[str, Field] = {}
    for field in _require_hierarchy_codes(fields, run):
        code = field.get("N")
        if _HEADING_CODE.fullmatch(code):
            _claim_place(code, field, places, run)
        else:
            message = Message("«{code}» is not a heading's number and a level, like 100", code=code)
            run.error("pod-hierarchy-code", message, _HEADING)
    for code, field in places.items():
        number, level = code[0], code[1:]
        if not level.isdigit() or level == "00":
            continue
        above = f"{number}{int(level) - 1:02}"
        if above not in places:
            message = Message("`{field}` is a subheading, and nothing has the code {code}", field=field, code=above)
            run.error("pod-hierarchy-code", message, _HEADING)


def _claim_place(place: str, field: Field, places: dict[str, Field], run: Run) -> None:
    """Add a field to `places` under its place in the hierarchy, or report that an earlier field has that place."""
    if place in places:
        message = Message("`{field}` has the place of `{earlier}`", field=field, earlier=places[place])
        run.error("pod-hierarchy-code", message, field.tag)
    else:
        places[place] = field


def _check_relations(relations: list[Field], fields: list[Field], run: Run) -> None:
    """Each 420 $N is a code of three characters, then the addresses of units and of other relations (§3.5).

    `fields` are all the fields of the pattern. No relation may include itself, directly or through others.
    """
    known = {(field.tag, field.mark) for field in fields}
    inclusions = []
    for relation in relations:
        value = relation.get("N")
        addresses = value[3:].split()
        if value and not (addresses and value[3] == " "):
            message = Message("`{field}` is not a code of three characters, a blank and addresses", field=relation)
            run.error("pod-address", message, _RELATION)
            continue
        for address in addresses:
            target = _resolve_address(address, relation, known, run)
            if target and target[0] == _RELATION:
                inclusions.append((target[1], relation.mark))
    nesting = Hierarchy(inclusions)
    for relation in relations:
        if nesting.is_above(relation.mark, relation.mark):
            message = Message("`{field}` is a construction that includes itself", field=relation)
            run.error("pod-address", message, _RELATION)


def _resolve_address(address: str, relation: Field, known: set[tuple[str, str]], run: Run) -> tuple[str, str] | None:
    """The tag and implementation part of the field at an address such as `63003`; or None, with a finding."""
    if address[:3] not in _ADDRESSED_TAGS:
        message = Message("`{field}` addresses {address}, which is no 630, 640 or 420", field=relation, address=address)
        run.error("pod-address", message, _RELATION)
        return None
    match = _ADDRESS.fullmatch(address)
    if not match:
        message = Message("`{field}` has the address {address}", field=relation, address=address)
        run.warn("pod-address-form", message, _RELATION)
        return None
    target = match[1], (relation.mark[:1] + match[2])[-3:]  # with no subrecord, an address is in the relation's own
    if target not in known:
        message = Message(
            "`{field}` addresses {address}, and the record has no such field", field=relation, address=address
        )
        run.error("pod-address", message, _RELATION)
        return None
    return target
