from lxml import html

from bridge.headings import parse_heading_text
from bridge.model.document import Document
from bridge.model.heading import Heading, HeadingKind, Part
from bridge.model.kinds import LabelRole, LinkKind, NoteKind
from bridge.model.pattern import (
    Characteristics,
    Construction,
    Relation,
    SearchPattern,
    SubjectHeading,
    Term,
    Thesaurus,
    Unit,
    UnitKind,
    Weight,
)
from bridge.model.record import Field
from bridge.model.vocabulary import Concept, Label, Link, Note, Scheme

MARKUP = '"><script>alert(1)</script>'


def shown(item):
    return html.fromstring(item._repr_html_())


def words(item):
    return " ".join(" ".join(shown(item).itertext()).split())


def test_a_document_shows_its_constructions_and_strikes_out_a_negative_term():
    negative = Unit(UnitKind.KEYWORD, "пайка", characteristics=Characteristics(weight=Weight.NEGATIVE))
    sentence = Construction([Unit(UnitKind.DESCRIPTOR, "сварка", Thesaurus(number="534.82")), negative])
    pattern = SearchPattern([sentence], [SubjectHeading([Term("Сталь"), Term("Сварка")])])
    document = Document("17", pattern=pattern, description=[Field.of("245", "00", [("a", "Сварные швы")])])
    assert words(document) == (
        "Сварные швы document descriptors and keywords сварка пайка 0"
        " subject headings Сталь — Сварка vocabulary 534.82 id 17"
    )
    (struck,) = shown(document).xpath("//span/span[contains(@style, 'line-through')]")
    assert (struck.getprevious().text, struck.text) == ("сварка", "пайка")


def test_a_concept_groups_its_links_by_aspect():
    concept = Concept(
        labels=[Label("Антенны", "ru"), Label("Antennas", "en"), Label("Излучатели", "ru", LabelRole.ALTERNATIVE)],
        notes=[Note(NoteKind.ASPECT, "Форма", mark="1")],
        links=[Link(LinkKind.SPECIES, text=text, mark="1") for text in ("Рупорные", "Рамочные")],
    )
    assert words(concept) == (
        "Антенны concept preferred Antennas en alternative Излучатели ru"
        " species (Форма) Рупорные · Рамочные aspect Форма"
    )


def test_a_heading_shows_its_parts(run):
    text = words(parse_heading_text("Менделеев, Дмитрий Иванович (1834-1907).", run))
    assert text.startswith("Менделеев, Дмитрий Иванович (1834 — 1907). person surname Менделеев")


def test_text_stays_text():
    unit = Unit(UnitKind.KEYWORD, MARKUP, Thesaurus(MARKUP), MARKUP, MARKUP, Characteristics(MARKUP, weight=MARKUP))
    pattern = SearchPattern([unit], [SubjectHeading([Term(MARKUP)])], [Relation([unit], MARKUP)])
    items = [
        Document(MARKUP, pattern=pattern, subrecords={MARKUP: pattern}),
        pattern,
        Scheme(uri=MARKUP, labels=[Label(MARKUP, MARKUP), Label(MARKUP, MARKUP)]),
        Concept(notations=[MARKUP], links=[Link(LinkKind.BROADER, MARKUP)], notes=[Note(NoteKind.SCOPE, MARKUP)]),
        Heading(HeadingKind.BODY, [Part("body", MARKUP)], MARKUP, reason=MARKUP),
    ]
    for item in items:
        assert shown(item).xpath("//script") == []
        assert MARKUP in words(item)


def test_a_huge_item_gives_a_small_card():
    parent = Concept(links=[Link(LinkKind.NARROWER, text=f"вид {number}") for number in range(50_000)])
    assert words(parent).endswith("вид 39 · and 49,960 more")
    member = Unit(UnitKind.KEYWORD, "торф")
    for _ in range(5_000):
        member = Construction([member])
    markup = SearchPattern([member])._repr_html_()
    assert len(markup) < 50_000
    assert markup.count("<span") == markup.count("</span>")
