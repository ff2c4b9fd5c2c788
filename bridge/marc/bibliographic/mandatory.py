"""The leader, and the fields that make a record whole: 001, 008, 040, 245 and 884.

They are added only to a document that did not come from MARC, and a reader sets them aside again.
"""

import re
from functools import lru_cache

from bridge.findings import RecordError
from bridge.marc import scaffold
from bridge.marc.bibliographic.subjects import FORMAT
from bridge.model import templates, term_details
from bridge.model.document import SUPPLIED_ID, Document, Status
from bridge.model.record import Field
from bridge.model.residue import Residue
from bridge.run import Run

FOREIGN_LEADER = "leader"
"""The name of the residue that marks a record of someone else's making, and says how its leader reads."""
EDITED_LEADER = "edited-leader"
COMPLETED = "completed-008"
NO_TITLE = Field.of("245", "00", [("a", "[Без заглавия]")])

_USUAL = {FOREIGN_LEADER: "00000nam a2200000   4500", EDITED_LEADER: "00000nam a22000007c 4500"}
_NOTED_POSITIONS = (5, 8, 17, 18, 19)
_STATUS_CODES = {Status.NEW: "n", Status.AMENDED: "c", Status.DELETED: "d"}
_STATUSES = {"a": Status.AMENDED, "c": Status.AMENDED, "p": Status.AMENDED, "d": Status.DELETED}
_SPANS = {"00-05": slice(0, 6), "06-14": slice(6, 15), "15-17": slice(15, 18), "35-37": slice(35, 38)}
_YEAR = re.compile("(?<![0-9])(?:1[4-9]|20)[0-9]{2}(?![0-9])")
_DATED_BY = {"260": "c", "264": "c", "773": "dg"}
_OUR_NOTE = re.compile(rf"  \x1fa{scaffold.PROCESS}\x1fg[0-9]{{8}}(?:\x1fk[^\x1f]*)?")
_OUR_AGENCY = Field.of("040", "  ", [("a", scaffold.PROCESS), ("b", "rus"), ("c", scaffold.PROCESS)])


def status_of(leader: str) -> Status:
    return _STATUSES.get(leader[5], Status.NEW)


def leader_residue(leader: str, is_ours: bool) -> tuple[Residue, ...]:
    return _leader_residue(f"00000{leader[5:12]}00000{leader[17:]}", EDITED_LEADER if is_ours else FOREIGN_LEADER)


@lru_cache(256)
def _leader_residue(leader: str, name: str) -> tuple[Residue, ...]:
    usual = _USUAL[name][:5] + _STATUS_CODES[status_of(leader)] + _USUAL[name][6:]
    note = templates.describe_leader(leader, usual, _NOTED_POSITIONS)
    return (Residue(FORMAT, name, note),) if note or name == FOREIGN_LEADER else ()


def leader_for(document: Document, own: dict[str, str]) -> str:
    """`own` is the document's MARC residue, by name."""
    genre = document.genre
    if len(genre) != 2 or genre[0] in "zw":
        raise RecordError("not-bibliographic", f"{genre!r} is not a type and level of bibliographic record", "leader")
    name = FOREIGN_LEADER if FOREIGN_LEADER in own else EDITED_LEADER
    leader = templates.restore_leader(_USUAL[name], own.get(name, ""), _NOTED_POSITIONS)
    status = leader[5] if status_of(leader) == document.status else _STATUS_CODES[document.status]
    return f"00000{status}{genre}{leader[8:]}"


def made_whole(document: Document, run: Run) -> tuple[list[Field], list[Residue]]:
    """The description with the mandatory fields that it lacks, and a note of what was added to a partial 008."""
    fields, notes = list(document.description), []
    tags = {each.tag for each in fields} | ({"001"} if document.id else set())
    if document.supplied is not None:
        fields += [each for each in document.supplied if each.tag not in tags or each.tag == "884"]
    else:
        if "001" not in tags:
            fields.append(Field("001", document.supplied_id()))
        if "008" not in tags:
            fields.append(Field("008", _fixed_data(fields, scaffold.date_entered(run))))
        if "040" not in tags:
            fields.append(run.once(scaffold.cataloguing_source))
        if "245" not in tags:
            fields.append(NO_TITLE)
            if document.status == Status.AMENDED:
                run.warn("partial-amendment", "the record amends another, and has no title of its own", "leader")
        if not ("884" in tags and any(map(scaffold.is_conversion_note, fields))):
            fields.append(scaffold.conversion_note(run, document.id))
    if "008" in tags and (spans := _completed(fields, run)) and run.keeps("008"):
        notes.append(Residue(term_details.FORMAT, COMPLETED, spans))
    return fields, notes


def set_aside(document: Document, completed: str, run: Run) -> None:
    """Move what `made_whole` added out of a description that was read back. A field that was edited stays."""
    fields = document.description
    derived = _fixed_data(fields, _entered(fields, run))
    added = (Field("008", derived), run.once(scaffold.cataloguing_source), _OUR_AGENCY, NO_TITLE)
    document.description, document.supplied = [], []
    if SUPPLIED_ID.fullmatch(document.id):
        document.supplied.append(Field("001", document.id))
        document.id = ""
    for each in fields:
        if each.tag == "008" and completed:
            document.description.append(Field("008", _blanked(each.text, derived, completed)))
        elif each in added or (each.tag == "884" and _OUR_NOTE.fullmatch(each.text)):
            document.supplied.append(each)
        else:
            document.description.append(each)


def _completed(fields: list[Field], run: Run) -> str:
    """Fill the blank spans of the 008 among `fields`, and name them."""
    place = [each.tag for each in fields].index("008")
    text, derived = list(fields[place].text.ljust(40)), _fixed_data(fields, _entered(fields, run))
    blank = [name for name, span in _SPANS.items() if "".join(text[span]).isspace()]
    for name in blank:
        text[_SPANS[name]] = derived[_SPANS[name]]
    fields[place] = Field("008", "".join(text))
    return " ".join(blank)


def _blanked(text: str, derived: str, spans: str) -> str:
    for name, span in _SPANS.items():
        if name in spans and text[span] == derived[span]:
            text = text[: span.start] + " " * len(derived[span]) + text[span.stop :]
    return text


def _entered(fields: list[Field], run: Run) -> str:
    for each in reversed(fields):
        if scaffold.is_conversion_note(each):
            return day[2:] if len(day := each.get("g")) == 8 else scaffold.date_entered(run)
    return scaffold.date_entered(run)


def _fixed_data(fields: list[Field], entered: str) -> str:
    """008, from what the other fields say. Positions 18-34 are left uncoded."""
    years: dict[str, str] = {}
    country = language = ""
    for each in fields:
        if each.tag in _DATED_BY:
            if found := _YEAR.search(" ".join(map(each.get, _DATED_BY[each.tag]))):
                years.setdefault(each.tag, found[0])
        elif each.tag == "041":
            language = language or each.get("a")[:3]
        elif each.tag == "044":
            country = country or each.get("a")[:3]
    dates = f"s{years[min(years)]}    " if years else "nuuuuuuuu"
    return f"{entered}{dates}{country or 'xx':3}{'|' * 17}{language or 'und':3} d"
