import pytest

from bridge.gost import folia
from tests.folia_support import copies, lines_of, new_run, own_lines, records, source, through_skos
from tests.support import codes


def labels(entry):
    return [(label.text, label.language, str(label.role), str(label.kind)) for label in entry.labels]


def test_the_first_exact_translation_in_a_language_is_preferred(run):
    entry = "100/rus Насосы|600/eng pumps|601/eng pump sets|600/ger Pumpen|600/deu Pumpwerke|603/fre pompes"
    assert labels(folia.read(source(entry), run).entries[0]) == [
        ("Насосы", "ru", "preferred", "plain"),
        ("pumps", "en", "alternative", "foreign-equivalent"),
        ("pump sets", "en", "preferred", "official-translation"),
        ("Pumpen", "de", "preferred", "foreign-equivalent"),
        ("Pumpwerke", "de", "alternative", "foreign-equivalent"),
        ("pompes", "fr", "alternative", "close-translation"),
    ]


def test_a_reference_may_name_any_of_several_headwords(run):
    given = source("100/rus Насосы|100/eng pumps|150 1", "100/rus Помпы|100/eng hand pumps|520/eng pumps")
    assert [link.target for link in folia.read(copies(given), run).entries[1].links] == ["1"]
    assert own_lines(through_skos(given))["Помпы"] == ["520/eng pumps"]


def test_sources_are_told_apart_by_title_and_may_interleave(run):
    file = records(
        "014 НТБ|800 T|811 Первый|100/rus А\n\n100/rus Б\n\n800 G|811 Второй|100/rus В\n\n811 ПЕРВЫЙ|100/rus Г"
    )
    vocabulary = folia.read(file, run)
    assert [(scheme.label(), str(scheme.kind), scheme.notes[0].text) for scheme in vocabulary.schemes] == [
        ("Первый", "thesaurus", "НТБ"),
        ("Второй", "rubricator", "НТБ"),
    ]
    assert [(entry.label(), entry.scheme) for entry in vocabulary.entries] == [
        *((name, "scheme") for name in "АБГ"),
        ("В", "scheme-2"),
    ]


def test_a_source_field_that_differs_is_the_entrys_own(run):
    _, same, later = folia.read(source("100/rus А", "100/rus Б|016 19821215", "100/rus В|016 19900101"), run).entries
    assert (same.notes, [(str(note.kind), note.text) for note in later.notes]) == ([], [("created", "19900101")])


def test_a_tag_that_the_table_lacks_is_kept_and_reported(run):
    (entry,) = folia.read(source("100/rus А|315/rus/2 0904"), run).entries
    assert (entry.residue, codes(run)) == ([("folia", "315", "[rus2] 0904")], ["tag-not-in-table"])


def test_a_missing_language_is_reported_and_not_guessed(run):
    entry = "100 Насосы|600 pumps|316 621"
    assert folia.read(source(entry), run).entries[0].labels[0].language == ""
    assert codes(run) == ["language-not-given"]
    (tagged,) = folia.read(source(entry), new_run(overlay={"folia": {"default_language": "ru"}})).entries
    assert [fact.language for fact in (*tagged.labels, *tagged.notes)] == ["ru", "", ""]


def test_the_default_language_goes_to_the_notes_that_are_in_the_vocabularys_language():
    entry = "100 Насосы|030 a|400 b|402 c|404 d|406 e|420 f|434 g|440 h|540 i|610 j|720 k|030 gb: note history l"
    (tagged,) = folia.read(source(entry), new_run(overlay={"folia": {"default_language": "ru"}})).entries
    assert "".join(note.text for note in tagged.notes if note.language == "ru") == "bcdefghi"


def test_a_convention_of_the_whole_source_is_kept_once(run):
    given = source(*(f"100/rus Р{n}|150 0{n}|320 G|561 0{n % 3 + 1}|600/deu R{n}" for n in (1, 2, 3)), type="G")
    vocabulary = folia.read(copies(given), run)
    assert [piece[1:] for piece in vocabulary.schemes[0].residue] == [
        ("usual-561", "code"),
        ("usual-language-de", "deu"),
    ]
    assert not any(fact.residue for entry in vocabulary.entries for fact in (*entry.labels, *entry.links))
    assert own_lines(through_skos(given))["Р1"] == ["150 01", "561 02", "600/deu R1"]


@pytest.mark.parametrize(
    "directive",
    [
        "gb: on 100/rus: role chief",
        "gb: on 999: mark 1",
        "gb: residue",
        "gb: link nowhere x",
        "gb: note",
        "gb: own 9",
        "gb: uri none",
    ],
)
def test_a_damaged_directive_is_a_finding(run, directive):
    vocabulary = folia.read(source(f"100/rus А|030 {directive}"), run)
    assert codes(run) in (["remark-not-understood"], ["stale-residue"])
    assert "100/rus А" in lines_of(next(folia.write(vocabulary, run)))
