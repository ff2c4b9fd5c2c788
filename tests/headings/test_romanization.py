import pytest

from bridge.headings import add_latin_variant, parse_heading_text
from bridge.run import Options, Run
from tests.support import codes


def latin(text, scheme):
    run = Run(Options(romanize=scheme))
    return [variant.label for variant in add_latin_variant(parse_heading_text(text, run), run).variants]


@pytest.mark.parametrize(
    ("text", "ala_lc", "gost"),
    [
        ("Королёв, Юрий", "Korolëv, I︠U︡riĭ", "Korolyov, Yurij"),
        ("Цветаева, Марина", "T︠S︡vetaeva, Marina", "Czvetaeva, Marina"),
        ("Цицерон", "T︠S︡it︠s︡eron", "Ciceron"),
        ("Щукин, Ж.Ш.", "Shchukin, Zh.Sh.", "Shhukin, Zh.Sh."),
        ("ВЦСПС. Съезд", "VT︠S︡SPS. Sʺezd", "VCZSPS. S``ezd"),
        ("ВАСХНИЛ", "VASKHNIL", "VASXNIL"),
        ("Грінченко, Борис", "Hrinchenko, Borys", "Grinchenko, Bory`s"),
        ("Київ, місто", "Kyïv, misto", "Ky`yiv, misto"),
        ("Быкаў, Васіль", "Bykaŭ, Vasilʹ", "By`kau`, Vasil`"),
        ("Бѣлинскій, Виссаріонъ", "Bi︠e︡linskīĭ, Vissarīon", "Byelinskij, Vissarion``"),
        ("Гомель, горад", "Homelʹ, horad", "Gomel`, gorad"),
        ("Кравець, Борис", "Kravet︠s︡ʹ, Borys", "Kravecz`, Bory`s"),
        ("Россія. Министерство юстиціи", "Rossīi︠a︡. Ministerstvo i︠u︡stit︠s︡īi", "Rossiya. Ministerstvo yusticii"),
        ("Міровичъ, Василій", "Mīrovich, Vasilīĭ", "Mi`rovich``, Vasilij"),
        ("Ѳедоровъ, Иванъ", "Ḟedorov, Ivan", "Fhedorov``, Ivan``"),
    ],
)
def test_the_latin_form_follows_the_table_of_the_headings_language(text, ala_lc, gost):
    assert latin(text, "ala-lc") == [ala_lc]
    assert latin(text, "gost-7.79") == [gost]


def test_a_latin_heading_gets_no_second_form():
    assert latin("Dickens, Charles", "ala-lc") == []


def test_the_form_is_added_once():
    run = Run(Options(romanize="ala-lc"))
    assert len(add_latin_variant(add_latin_variant(parse_heading_text("Гоголь, Н.В.", run), run), run).variants) == 1


@pytest.mark.parametrize("text", ["Әуезов, Мұхтар", "Първанов, Георги"])
def test_a_language_outside_the_tables_is_a_finding_and_no_half_latin_form(text):
    run = Run(Options(romanize="ala-lc"))
    assert add_latin_variant(parse_heading_text(text, run), run).variants == []
    assert codes(run) == ["not-romanized"]
