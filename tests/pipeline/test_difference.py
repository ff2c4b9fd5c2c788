import pytest
import rdflib
from rdflib.compare import isomorphic

import bridge
from tests.folia_support import PREFIXES, lines_of, records
from tests.support import command

CONCEPTS = """ex:s a skos:ConceptScheme; skos:prefLabel "Словарь"@ru.
ex:b a skos:Concept; skos:inScheme ex:s; skos:prefLabel "Б"@ru.
ex:c a skos:Concept; skos:inScheme ex:s; skos:prefLabel "В"@ru.
"""


def updates(path):
    return [(record.leader[5], record.get("100")) for record in records(path.read_text(encoding="utf-8"))]


def test_the_update_holds_only_what_changed_and_gives_the_new_file(examples, tmp_path):
    old = examples / "thesaurus.iso"
    blocks = (examples / "thesaurus.txt").read_text(encoding="utf-8").replace("vacuum seals", "gaskets").split("\n\n")
    blocks[-1] = "001       643000000202400001000099\n100/rus   ПАЙКА\n320       A\n800       T\n"
    (tmp_path / "new.txt").write_text("\n\n".join(blocks), encoding="utf-8")
    done = command("diff", old, tmp_path / "new.txt", "-o", tmp_path / "update.txt")
    assert (done.returncode, done.err.splitlines()[-1]) == (0, "the update has 3 records")
    assert updates(tmp_path / "update.txt") == [
        ("5", "Ультразвуковая дефектоскопия швов"),
        ("3", "ВАКУУМНЫЕ УПЛОТНЕНИЯ"),
        ("1", "ПАЙКА"),
    ]
    assert bridge.convert([old, tmp_path / "update.txt"], tmp_path / "result.txt").warnings == 0
    result, new = (records((tmp_path / name).read_text(encoding="utf-8")) for name in ("result.txt", "new.txt"))
    assert [sorted(lines_of(each)) for each in result] == [sorted(lines_of(each)) for each in new]


def test_nothing_differs_between_a_file_and_its_skos(examples, tmp_path):
    bridge.convert(examples / "thesaurus.iso", tmp_path / "same.ttl")
    assert bridge.diff(examples / "thesaurus.iso", tmp_path / "same.ttl", tmp_path / "update.iso").produced == 0
    assert bridge.convert([examples / "thesaurus.iso", tmp_path / "update.iso"], tmp_path / "again.iso").read == 43


def test_concepts_with_no_identifiers_are_matched_by_uri(tmp_path):
    added = CONCEPTS.replace("Словарь", "Тезаурус") + 'ex:a a skos:Concept; skos:inScheme ex:s; skos:prefLabel "А"@ru.'
    (tmp_path / "old.ttl").write_text(PREFIXES + CONCEPTS, encoding="utf-8")
    (tmp_path / "new.ttl").write_text(PREFIXES + added, encoding="utf-8")
    bridge.diff(tmp_path / "old.ttl", tmp_path / "new.ttl", tmp_path / "update.txt")
    assert updates(tmp_path / "update.txt") == [("1", "А")]
    bridge.convert(tmp_path / "old.ttl", tmp_path / "old.iso")
    bridge.convert([tmp_path / "old.iso", tmp_path / "update.txt"], tmp_path / "result.ttl")
    assert isomorphic(*(rdflib.Graph().parse(tmp_path / name) for name in ("result.ttl", "new.ttl")))


@pytest.mark.parametrize(
    ("new", "output", "cause"),
    [
        ("100/rus А\n320 A\n", "u.iso", "has no identifier"),
        ("001 1\n100/rus А\n320 A\n520 Б\nне поле\n", "u.iso", "cannot be read"),
        ("001 1\n100/rus А\n320 A\n", "u.ttl", "an update file is ФОЛИЯ"),
    ],
)
def test_an_update_that_could_be_wrong_is_not_written(examples, tmp_path, new, output, cause):
    (tmp_path / "new.txt").write_text(new, encoding="utf-8")
    with pytest.raises(bridge.BridgeError, match=cause):
        bridge.diff(examples / "thesaurus.iso", tmp_path / "new.txt", tmp_path / output)
    assert not (tmp_path / output).exists()
