import sys
from contextlib import suppress
from unittest.mock import patch

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from bridge.findings import RecordError
from bridge.headings import (
    add_latin_variant,
    field_to_heading,
    find_breaches,
    heading_to_field,
    make_comparison_keys,
    parse_heading_text,
)
from bridge.model.heading import Heading, HeadingKind, Part, Role
from bridge.run import Options, Run
from tests.headings.cases import DECIDABLE


def concatenate(lists):
    return [item for items in lists for item in items]


def part(role, texts):
    return (st.sampled_from(texts.split("|")) if isinstance(texts, str) else texts).map(lambda x: [Part(role, x)])


def maybe(parts, most=1):
    return st.lists(parts, max_size=most).map(concatenate)


def heading(kind, *pieces):
    return st.tuples(*pieces).map(lambda lists: Heading(kind, concatenate(lists)))


def words(*choices):
    return st.tuples(*(st.sampled_from(choice.split("|")) for choice in choices)).map(
        lambda x: " ".join(" ".join(x).split())
    )


year = st.integers(1800, 2020).map(str)
life = st.one_of(
    st.builds("{}{}-{}".format, st.sampled_from(["", "ок. ", "после "]), year, year | st.just("")),
    year.map("-{}".format),
    st.sampled_from(["12 в.", "2-я пол. 11 в.", "106-43 до н. э.", "кон. 11-нач. 12 в."]),
)
rank = part(Role.QUALIFIER, "отец|имп.|вел. князь рос.|еп. владим. и сузд.|протоиерей")
surname = st.from_regex("[БВГДКЛМНПРСТ][аеиоу][бвдклмнрст][аеиоу][бвдклмнрст](ов|ин|ский|ко)", fullmatch=True)
city = "Москва|Нижний Новгород|Ростов н/Д|Улан-Удэ"
unit = words("Науч.-исслед.|Гос.|Главный|Сиб.", "отд.|ин-т|ком.|сектор|лаб.", "|физики|внутр. дел|рус. яз.|стр-ва")
body = words("Моск. гос.|Уральский|Всесоюз. заоч.", "ун-т|завод|ин-т", "|связи|пищ. пром-сти|им. М.В. Фрунзе")
units = maybe(part(Role.UNIT, unit), 3)
event = st.tuples(
    maybe(part(Role.MEETING_NUMBER, st.integers(1, 99).map(str))),
    part(Role.MEETING_DATE, year),
    maybe(part(Role.MEETING_PLACE, city), 3),
).map(concatenate)
jurisdiction = part(Role.JURISDICTION, "СССР|Омская обл.|Республика Коми|Тверь|Алтайский край")

HEADINGS = st.one_of(
    heading(
        HeadingKind.PERSON,
        part(Role.SURNAME, surname),
        part(Role.FORENAMES, "А.И.|Ж.-П.|Анна|Лев Ильич|Антуан де|Вл."),
        maybe(rank, 2),
        maybe(part(Role.DATES, life)),
    ),
    heading(
        HeadingKind.PERSON,
        part(Role.NAME, "Иоанн Павел|Карл|Мануил"),
        part(Role.NUMERAL, "I|V|X|XIV|I Комнин"),
        maybe(rank, 2),
        maybe(part(Role.DATES, life)),
    ),
    heading(HeadingKind.BODY, part(Role.NAME, body), maybe(part(Role.QUALIFIER, city)), units),
    heading(HeadingKind.BODY, part(Role.NAME, body), units, part(Role.UNIT, "Съезд|Науч. конф."), event),
    heading(HeadingKind.BODY, jurisdiction, part(Role.UNIT, unit), units),
    heading(HeadingKind.BODY, jurisdiction, part(Role.WORK, "Законы|Устав"), maybe(part(Role.DATES, year))),
    heading(HeadingKind.MEETING, part(Role.NAME, words("Всерос.|«Мир. Труд», обл.", "конф.|семинар")), event),
    heading(
        HeadingKind.DESIGNATION,
        part(Role.INDEX, "ГОСТ|ГОСТ Р ИСО|ТУ|СНиП"),
        part(Role.NUMBER, st.from_regex(r"[1-9][0-9]{0,3}([.-][0-9]{1,3}){0,2}", fullmatch=True)),
        part(Role.YEAR, "77|2003"),
        maybe(part(Role.LETTER, "Е|Э")),
    ),
    heading(
        HeadingKind.PLACE,
        part(Role.NAME, surname),
        part(Role.TERM, "город|р.п.|река|пос. гор. типа"),
        maybe(part(Role.QUALIFIER, "Омская обл.|Колумбия")),
    ),
)
SCRAPS = [*'.,;()«»"/—- ', ". ", ", ", " (", "Гос.", "им.", "А.", "X", "ГОСТ", "7", "1997", "конф.", "Иван", "де", "г."]


@settings(max_examples=400)
@given(HEADINGS)
def test_a_printed_heading_is_parsed_back(generated):
    assert parse_heading_text(str(generated), Run()) == generated


@given(HEADINGS, st.sampled_from("14567"), st.booleans())
def test_a_coded_heading_is_read_back(generated, group, authority):
    assert field_to_heading(heading_to_field(generated, group, authority=authority)) == generated


@settings(max_examples=500)
@given(st.text() | st.lists(st.sampled_from(SCRAPS)).map("".join), st.none() | st.sampled_from(HeadingKind))
def test_any_text_gives_a_heading_or_a_clear_refusal(text, kind):
    run = Run(Options(romanize="ala-lc"))
    find_breaches(text)
    with suppress(RecordError):
        read = add_latin_variant(parse_heading_text(text, run, kind), run)
        assert all(part.text for part in read.parts)
        assert str(read) and make_comparison_keys(read) and heading_to_field(read).subfields()


def test_the_fast_path_for_plain_names_agrees_with_the_grammar(run):
    quick = [parse_heading_text(case.text, run) for case in DECIDABLE]
    with patch("bridge.headings.parsing._parse_plain_name", return_value=[]):
        assert [parse_heading_text(case.text, run) for case in DECIDABLE] == quick


@pytest.mark.parametrize("repeated", ["Гос. ", "Отд. ", "А. ", "(а) ", "(", "«а", "Иван, ", "1; ", "aя "])
@pytest.mark.parametrize("template", ["Я{}", "Иван ({})", "Конф. ({})"])
def test_the_work_grows_in_proportion_to_the_text(repeated, template):
    def calls(times):
        total = 0

        def count(*_):
            nonlocal total
            total += 1

        sys.setprofile(count)
        try:
            parse_heading_text(template.format(repeated * times), Run())
        finally:
            sys.setprofile(None)
        return total

    calls(1)
    assert calls(240) < 2.3 * calls(120)
