"""For the tests of search patterns: generated documents and fields, and short ways to make and read МЕКОФ records."""

from collections import Counter

from hypothesis import strategies as st

import bridge
from bridge.model.document import Document, Status
from bridge.model.pattern import (
    Characteristics,
    Construction,
    Relation,
    SearchPattern,
    SubjectHeading,
    Term,
    TermRole,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
)
from bridge.model.record import Field
from bridge.model.residue import Residue
from tests.support import iso_record

BASE = "https://example.org/t/"


def mekof(*lines, status="1", leader=None):
    """A record from lines such as `630 $Cторф`. A tag may bring its subrecord and occurrence: `630:103`."""
    fields, totals = [], Counter()
    for line in lines:
        head, _, text = line.partition(" ")
        tag, _, mark = head.partition(":")
        totals[tag] += 1
        fields.append((tag, f" {text}" if text[:1] == "$" else text, mark or f"0{totals[tag]:02}"))
    return iso_record(leader or f"00000{status}    1200000   4530", fields)


def mekof_lines(data):
    """Each record of a UTF-8 file as such lines, read with no help from the carrier."""
    records = []
    for record in data.split(b"\x1d")[:-1]:
        base, lines, totals = int(record[12:17]), [], Counter()
        for at in range(24, base - 1, 15):
            entry = record[at : at + 15].decode()
            tag, start, mark = entry[:3], base + int(entry[7:12]), entry[12:]
            text = record[start : start + int(entry[3:7]) - 1].decode().replace("\x1f", "$")
            totals[tag] += 1
            head = tag if mark == f"0{totals[tag]:02}" else f"{tag}:{mark}"
            lines.append(f"{head} {text[1:] if text[:2] == ' $' else text}")
        records.append(lines)
    return records


class Bench:
    """Converts bytes through files, as a user does. `report` is that of the last conversion."""

    def __init__(self, folder):
        self._folder = folder
        self.report = None

    def file(self, name, content):
        path = self._folder / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def convert(self, content, extension, **options):
        target = self._folder / f"out.{extension}"
        if isinstance(options.get("mapping"), str):
            options["mapping"] = self.file("mapping.toml", options["mapping"])
        base_uri = BASE if extension in ("ttl", "nt", "rdf", "jsonld") or "vocabulary" in options else None
        self.report = bridge.convert(self.file("in", content), target, base_uri=base_uri, **options)
        return target

    def through(self, content, *extensions, **options):
        for extension in extensions:
            content = self.convert(content, extension, **options).read_bytes()
        return content

    @property
    def codes(self):
        return [finding.code for finding in self.report.findings]


texts = st.sampled_from(
    ["торф", "сварка", "НАСОСЫ ВАКУУМНЫЕ", "welding", "Web sites.", "а -- б", "1941-1945", "XIX в.", "032.78", "-"]
) | st.text('аб yZ$*|{}#\\.-"<&:;=_%@,/[]', min_size=1, max_size=8).filter(str.strip)
thesauri = st.sampled_from(
    [
        *(None, Thesaurus(), Thesaurus(number="032.78"), Thesaurus(number="534 82"), Thesaurus("Тезаурус")),
        *(Thesaurus("Тезаурус", "032.78"), Thesaurus(code="lcsh"), Thesaurus(code="rurkp"), Thesaurus(code="local")),
        *(Thesaurus("Рубрики", code="rubbk"), Thesaurus("032.78"), Thesaurus("-"), Thesaurus("[gnd]")),
    ]
)
weights = st.sampled_from([None, None, *Weight, "X"])
characteristics = st.just(Characteristics()) | st.builds(
    Characteristics,
    st.sampled_from(["", "term", "proper-name", "Q"]),
    st.sampled_from(["", "compound", "Ж", "="]),
    st.sampled_from(["", "object", "results"]),
    st.sampled_from(["", "main"]),
    weights,
    st.sampled_from(["", "indexer"]),
)
uris = st.sampled_from(["", "", "", "http://example.org/c/1", "http://example.org/c/2", "not a uri"])
residues = st.lists(st.builds(Residue, st.just("viniti"), st.sampled_from(["006", "035"]), texts), max_size=2)
rare_residues = st.just(()) | residues.map(tuple)
languages = st.sampled_from(["", "", "ru", "en", "pt-BR", "x-local"])
units = st.builds(
    Unit,
    st.just(UnitKind.DESCRIPTOR),
    texts,
    thesauri,
    st.just("") | texts,
    languages,
    characteristics,
    uris,
    rare_residues,
) | st.builds(Unit, st.just(UnitKind.KEYWORD), texts, st.none(), st.just(""), languages, characteristics, uris)
members = st.recursive(
    units, lambda inner: st.builds(Construction, st.lists(inner, min_size=1, max_size=3)), max_leaves=6
)
terms = st.builds(Term, texts, st.just(TermRole.TOPIC) | st.sampled_from(TermRole))
headings = st.builds(SubjectHeading, st.lists(terms, min_size=1, max_size=3), thesauri, uris, rare_residues)
DESCRIPTION = [
    Field(tag, text.replace("$", "\x1f"))
    for tag, text in [
        ("005", "20200101000000.0"),
        ("041", "0 $aeng$arus"),
        ("080", "  $a621.52"),
        ("080", "  $a621.52$x(075)"),
        ("080", "  $a621.521"),
        ("084", "  $a55.39$2rugasnti"),
        ("084", "  $aF04B 37/14$2ipc"),
        ("100", "1 $aОрлов, И. И.$uНИИ$4aut"),
        ("245", "10$aВакуумная техника :$bучебник *"),
        ("246", "30$aТехника"),
        ("246", "31$aVacuum"),
        ("260", "  $aМ. :$bНаука,$c1985"),
        ("700", "1 $aОрлов, И. И.$eпер."),
        ("700", "0 $aЕкатерина$bII$cимп.$d1729-1796"),
        ("710", "2 $aВИНИТИ"),
    ]
]


@st.composite
def patterns(draw):
    pattern = SearchPattern(draw(st.lists(members, max_size=4)), draw(st.lists(headings, max_size=2)))
    related = list(pattern.units())
    for _ in range(draw(st.integers(0, 2)) if related else 0):
        chosen = draw(st.lists(st.sampled_from(range(len(related))), min_size=1, max_size=3))
        syntactic, paradigmatic = draw(st.sampled_from([("", ""), ("", "synonym"), ("ordinal", ""), ("Е", "broader")]))
        relation = Relation([related[at] for at in chosen], syntactic, paradigmatic, draw(weights), draw(rare_residues))
        pattern.relations.append(relation)
        related.append(relation)
    return pattern


documents = st.builds(
    Document,
    st.just("") | texts,
    st.sampled_from(Status),
    patterns(),
    st.lists(st.sampled_from(DESCRIPTION), max_size=5, unique=True),
    st.sampled_from(["am", "ab"]),
    residues,
    subrecords=st.just({}) | st.dictionaries(st.sampled_from("1A"), patterns(), max_size=1),
)


def generate_fields(choices, indicators):
    """Lists of untidy fields. `choices` has, for each tag, the subfields to draw from, with `$` between them."""

    @st.composite
    def field(draw):
        tag = draw(st.sampled_from(sorted(choices)))
        subfields = draw(st.lists(st.sampled_from(choices[tag].split("$")), min_size=1, max_size=5))
        return Field(tag, "\x1f".join([draw(st.sampled_from(indicators)), *subfields]))

    return st.lists(field(), max_size=8)


OF_ANY_SUBJECT = (
    "2local$2rubbk$2lcsh$0http://e.org/1$0(DE-588)4$9123$7(dpesc)LCSH$7(bcp47)ru$7(bcp47)en$81\\c$81.1\\u$a$6x"
)
MARC_FIELDS = {
    "650": f"aPeat.$aТорф -- Сушка -- 1941$aA*b$xDrying.$y1941$zОмск$vTables$x$bold$eедит.${OF_ANY_SUBJECT}",
    "600": f"aShaw, B.,$aЕкатерина$bII$d1856-1950.$tPlays.$xCriticism$4aut${OF_ANY_SUBJECT}",
    "651": f"aОмск$aUral -- History.$xHistory.${OF_ANY_SUBJECT}",
    "653": f"aпайка$aсварка$awelding.${OF_ANY_SUBJECT}",
    "041": "arus$aeng$aengfre$azzz$hger",
    "245": "aТорф /$aTitle.$bsub$c$81.1\\u",
    "246": "aPeat$aPeat fuel$i*",
    "700": "aОрлов, И. И.,$aОрлов$aShaw, B.$d1900-$eпер.$uНИИ$tWorks",
    "711": "aСъезд$n(5 ;$d1985)$a ",
    "886": "2mekof$a850$b#$aместное",
}
marc_fields = generate_fields(MARC_FIELDS, ["  ", " 0", "17", "24", "01", "31"])

OF_ANY_UNIT = "N101$N20101$N20102$N20201$N3010101$N9$SI   31$ST   0 $SI$S      $SЖЖЖЖЖЖЖ$Zещё$N"
MEKOF_FIELDS = {
    "630": f"Cторф$Cсушка$cмалая$E12$AТезаурус$M032.78$M534.82${OF_ANY_UNIT}",
    "640": f"Aпайка$Awelding$C570$C045$Ceng$C999${OF_ANY_UNIT}",
    "670": "BТорф$BСушка$B1941$N100$N101$N200$N102$N?$CРубрики$CДругие$M534.82$Z*",
    "420": "E4$E1$N C  63001 64001$N  0 42001 640001$NЕ 3 63009  63001 $N?$Z1",
    "101": "A570$A045$A999$B1",
    "200": "AТорф$AТорф /$Fавтор$A",
    "700": "AОрлов И.И.$AОрлов, И. И.$AОрлов$BНИИ$Z1",
    "710": "AВИНИТИ$BВ.",
    "899": "Aместное",
}
mekof_fields = generate_fields(MEKOF_FIELDS, [" ", " ", " ", "1"])
