"""The catalogue of messages is whole, and a message comes out right in each language."""

import pickle
import re
import string

import pytest

import bridge
from bridge.findings import BridgeError, MappingError, RecordError
from bridge.messages import Message, join_messages, look_up_message, translate
from tools.messages import find_calls, find_templates, read_entries

TEMPLATES, ENTRIES = find_templates(), read_entries()


def arguments_of(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name is not None}


def translations_of(entry):
    return list(entry.msgstr_plural.values()) if entry.msgid_plural else [entry.msgstr]


def test_every_message_has_a_translation():
    translated = {template for template, entry in ENTRIES.items() if entry.translated()}
    assert [template.text for template in TEMPLATES if template not in translated] == [], "run `make messages`"


def test_every_translation_has_a_message():
    assert [template.text for template in ENTRIES if template not in TEMPLATES] == [], "run `make messages`"


def test_a_translation_has_the_arguments_of_its_message():
    wrong = [
        text
        for template, entry in ENTRIES.items()
        for text in translations_of(entry)
        if text and arguments_of(text) != arguments_of(template.plural or template.text)
    ]
    assert wrong == []


def test_a_plural_has_three_russian_forms():
    assert [entry.msgid for entry in ENTRIES.values() if entry.msgid_plural and len(entry.msgstr_plural) != 3] == []


def test_a_translated_sentence_is_in_russian():
    texts = [text for entry in ENTRIES.values() for text in translations_of(entry)]
    assert [text for text in texts if len(text.split()) > 4 and not re.search("[а-яА-Я]", text)] == []


def test_a_message_is_given_the_arguments_that_it_names():
    wrong = []
    for path, template, call in find_calls():
        given = {keyword.arg for keyword in call.keywords}
        named = arguments_of(template.text) | arguments_of(template.plural)
        if template.plural:
            named.add("count")
        if given != named:
            wrong.append(f"{path.name}:{call.lineno}")
    assert wrong == []


def test_a_message_is_english_until_it_is_translated():
    error = MappingError("marc.agensy", Message("no such key; did you mean `{key}`?", key="agency"))
    assert str(error) == "mapping file, key `marc.agensy`: no such key; did you mean `agency`?"
    bridge.set_messages("ru")
    assert str(error) == "файл настроек, ключ `marc.agensy`: такого ключа нет; возможно, нужен `agency`"


def test_a_users_text_is_never_taken_for_a_template():
    message = join_messages(" {x} ", [Message("Permission denied"), "Permission denied", look_up_message("{0}")])
    assert translate(message, "ru") == "нет прав доступа {x} Permission denied {x} {0}"


def test_an_error_crosses_between_processes_with_its_translation():
    error = pickle.loads(pickle.dumps(RecordError("unreadable", Message("Permission denied"), "245")))
    assert (error.code, error.field, translate(error.message, "ru")) == ("unreadable", "245", "нет прав доступа")


def test_a_program_may_raise_our_error_with_its_own_text():
    assert [str(BridgeError("{mine}")), str(BridgeError())] == ["{mine}", ""]


def test_an_unknown_language_is_refused():
    with pytest.raises(BridgeError, match="unknown language of messages 'de'; use ru or en"):
        bridge.set_messages("de")
