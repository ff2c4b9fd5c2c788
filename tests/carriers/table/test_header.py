import pytest

from bridge.carriers.table.header import Column, find_header, index_vocabulary_columns
from bridge.findings import MappingError
from bridge.run import Options, Run


def run_with(**table):
    return Run(Options(overlay={"table": table}))


@pytest.mark.parametrize(
    ("name", "column"),
    [
        ("skos:altLabel@en.1", Column("labels", "alternative", "en")),
        ("Термин на английском языке", Column("labels", "preferred", "en")),
        ("English", Column("labels", "preferred", "en")),
        ("определение польский", Column("notes", "definition", "pl")),
        ("2-й уровень", Column("entry", "level", ordinal=2)),
        ("код родителя", Column("links", "broader", by="code")),
        ("<term>", None),
    ],
)
def test_a_name_may_give_a_language_a_number_or_a_target(run, name, column):
    assert index_vocabulary_columns(run).column(name) == column


@pytest.mark.parametrize(
    ("table", "name", "column"),
    [
        ({"columns": {"Термин <осн.>": "prefLabel"}}, "Термин  <осн.>", Column("labels", "preferred")),
        ({"columns": {"я" * 90: "prefLabel"}}, "я" * 90, Column("labels", "preferred")),
        ({"columns": {"prefLabel": "residue", "Атауы": "prefLabel"}}, "Атауы", Column("labels", "preferred")),
        ({"names": {"labels": {"preferred": ["Атауы"]}}}, "English", Column("labels", "preferred", "en")),
        ({"names": {"notes": {"general": ["тема"]}}}, "Тема", Column("notes", "general")),
        ({"languages": {"tt": ["тат."]}}, "Термин (тат.)", Column("labels", "preferred", "tt")),
    ],
)
def test_a_mapping_entry_takes_effect(table, name, column):
    run = run_with(**table)
    find_header([[name]], run)
    assert index_vocabulary_columns(run).column(name) == column


@pytest.mark.parametrize(
    ("table", "problem"),
    [
        ({"columns": {"x": "y", "y": "prefLabel"}}, "'y' is not one of our columns"),
        ({"columns": {"Тема": "prefLabel", "тема:": "note"}}, "the same name as «Тема»"),
        ({"names": {"labels": {"preferred": ["описание"]}}}, "already names the column `description`"),
        ({"names": {"labels": {"preferred": ["<term>"]}}}, "cannot name a column"),
        ({"names": {"headings": {"id": ["№"]}}}, "cannot name a column"),
        ({"languages": {"татарский": ["тат"]}}, "is not a language tag"),
        ({"languages": {"cu": ["Church Slavonic"]}}, "not a one-word name"),
        ({"languages": {"ru": ["англ"]}}, "already names the language `en`"),
    ],
)
def test_a_mapping_entry_that_could_have_no_effect_is_refused(table, problem):
    with pytest.raises(MappingError, match=problem):
        find_header([["term"]], run_with(**table))
