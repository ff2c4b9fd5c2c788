import pytest

from bridge.model.kinds import LabelRole, LinkKind, NoteKind
from bridge.model.references import complete
from bridge.model.vocabulary import Concept, Label, Link, Note, Scheme, Vocabulary
from bridge.quality.vocabulary import check_vocabulary


def concept(key, *labels, **links):
    """`links` are keys, as in `broader="a b"`."""
    return Concept(
        key=key,
        labels=list(labels) or [Label(key, "en")],
        notes=[Note(NoteKind.DEFINITION, "A term.")],
        links=[Link(LinkKind(kind.replace("_", "-")), to) for kind, keys in links.items() for to in keys.split()],
    )


def warnings(run, *entries, standard="table", scheme=None):
    check_vocabulary(complete(Vocabulary([scheme or Scheme()], list(entries)), run), standard, run)
    return [(finding.code, finding.message) for finding in run.ledger.findings]


def test_a_sound_thesaurus_has_no_warning(run):
    entries = concept("a", narrower="b c"), concept("b", broader="a"), concept("c", broader="a")
    assert warnings(run, *entries, standard="folia") == []


@pytest.mark.parametrize(
    ("code", "message", "entries"),
    [
        (
            "hierarchy-cycle",
            "each stands under the next: «a» → «b» → «c» → «a»",
            [concept("a", broader="b"), concept("b", broader="c"), concept("c", broader="a")],
        ),
        (
            "redundant-link",
            "«c» already stands under «a» through another concept",
            [concept("a"), concept("b", broader="a"), concept("c", broader="a b")],
        ),
        ("link-to-itself", "«b» is its own related", [concept("a"), concept("b", broader="a", related="b")]),
        (
            "related-in-hierarchy",
            "«a» is related to «c», and one is above the other",
            [concept("a", related="c"), concept("b", broader="a"), concept("c", broader="b")],
        ),
        (
            "related-siblings",
            "«b» is related to «c», and both stand under «a»",
            [concept("a"), concept("b", broader="a", related="c"), concept("c", broader="a", related="b")],
        ),
        (
            "one-way-link",
            "«c» has «a» as broader, with no link back",
            [concept("a", narrower="b"), concept("b", broader="a"), concept("c", broader="a")],
        ),
        (
            "orphan-concept",
            "«c» has no broader, narrower or related concept",
            [concept("a"), concept("b", broader="a"), concept("c", exact_match="https://example.org/c")],
        ),
        (
            "separate-cluster",
            "2 concepts, «x» among them, have no link to the rest of the scheme",
            [
                concept("x"),
                concept("y", related="x"),
                concept("a"),
                concept("b", broader="a"),
                concept("c", broader="b"),
            ],
        ),
        (
            "match-within-scheme",
            "«b» has «a», of the same scheme, as close match",
            [concept("a"), concept("b", broader="a", close_match="a")],
        ),
    ],
)
def test_a_fault_of_structure_is_one_warning(run, code, message, entries):
    assert warnings(run, *entries) == [(code, message)]


@pytest.mark.parametrize(
    ("code", "message", "labels"),
    [
        ("no-preferred-label", "<b> has no preferred label", [Label("turf", "en", LabelRole.ALTERNATIVE)]),
        ("label-malformed", "«turf » begins or ends with a blank", [Label("turf ", "en")]),
        ("label-malformed", "«tu\xadrf» holds the character U+00AD", [Label("tu\xadrf", "en")]),
        ("label-malformed", "«b» has an empty label", [Label("b", "en"), Label("", "en", LabelRole.HIDDEN)]),
        ("no-language", "«turf» has no language", [Label("turf")]),
        ("mixed-alphabets", "«pеat» has Cyrillic е; in one alphabet it is «peat»", [Label("pеat", "en")]),
        ("language-missing", "«a» has no label in ru", [Label("peat", "en"), Label("торф", "ru")]),
        (
            "label-clash",
            "its alternative label «A» is the preferred label of «a» (record 0)",
            [Label("b", "en"), Label("A", "en", LabelRole.ALTERNATIVE)],
        ),
    ],
)
def test_a_fault_of_labels_is_one_warning(run, code, message, labels):
    assert warnings(run, concept("a"), concept("b", *labels, broader="a")) == [(code, message)]


def test_one_headword_on_two_concepts_is_said_once(run):
    found = warnings(run, concept("a"), concept("b", Label("A", "en"), broader="a"))
    assert [code for code, _ in found] == ["homonym"]


def test_missing_notes_are_counted_in_one_warning(run):
    bare = concept("b", broader="a")
    bare.notes = []
    message = "1 of 2 concepts, such as «b», have no definition or note"
    assert warnings(run, concept("a"), bare) == [("undocumented-concepts", message)]


def test_inverses_are_expected_where_the_standard_asks_for_them(run):
    found = warnings(run, concept("a"), concept("b", broader="a"), standard="folia")
    assert found == [("one-way-link", "«b» has «a» as broader, with no link back")]


def test_a_list_of_keywords_has_no_orphans(run):
    assert warnings(run, concept("a"), concept("b"), scheme=Scheme(kind="keyword-list")) == []
