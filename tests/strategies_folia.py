"""Random ФОЛИЯ files over every tag of table 4 and every type of entry and source, and a way to compare two files.

Nothing here uses the code under test: the tags are written out again from the standard.
"""

from collections import Counter, defaultdict

from hypothesis import strategies as st

from bridge.model.record import Field, Record

LEADER = "000001    0000000   4540"
ENTRY_TYPES = "ABIOKTQNDGURZ"
SOURCE_TYPES = "BTKGPSRUDZ"
SOURCE_TAGS = "014 016 300 301 302 303 304 306 308 750 751 800 810 811 812 813 814 890 891 892 893".split()
LABEL_TAGS = "100 115 130 131 132 135 500 502 504 506 600 601 603 605 607".split()
NOTE_TAGS = "030 312 313 314 316 318 400 402 404 406 420 434 440 540 610 720 721 733 752 820".split()
NAMING_TAGS = "520 522 524 526 530 532 534 536 560 576 577 580 589".split()
CODING_TAGS = "511 513 517 561 583 585".split()
UNLISTED_TAGS = ["210", "315", "901"]
INVERSE_TAGS = "520 522 524 526 530 532 534 536 560".split()
MANDATORY_TAGS = "001 014 016 100 150 300 320 733 800 810 811 812 813 891".split()

_WORDS = ["Насосы", "насосы", "Сварка", "ёмкости", "Швы (сварка)", "vacuum", "Öl & <Gas>", "цена, $", "a=b", "{x}", "7"]
_texts = st.lists(st.sampled_from(_WORDS), min_size=1, max_size=2).map(" ".join)
_languages = st.sampled_from(["rus"] * 6 + ["eng", "eng", "ger", "deu", "ukr", "   "])
_marks = st.sampled_from("      12A")
_dates = st.sampled_from(["19821215", "20010101"])
_FORMS = {
    "016": _dates,
    "300": st.sampled_from(["84", "55.39; 81.35", "  "]),
    "313": st.sampled_from(["01", "01.02", "02", "99"]),
    "721": st.just("12"),
    "751": st.just("000250000"),
    "752": st.just("000000042"),
    "800": st.sampled_from(SOURCE_TYPES),
    "812": st.sampled_from(["1982", "198209", "19820929"]),
    "813": _dates,
    "814": st.just("002"),
}
_CODES = ["01", "01.02", "01.02.03", "02", "02.01", "03", "107110"]


@st.composite
def folia_files(draw, *, sloppy=False, most_entries=6):
    """A list of `Record`s. Sloppy ones also have homonyms, repeated codes, misspelled references and odd values."""
    records = []
    for source in range(draw(st.sampled_from([1, 1, 1, 2]))):
        count = draw(st.integers(1, most_entries))
        names = [draw(_texts) + ("" if sloppy else f" {place}") for place in range(count)]
        codes = draw(st.lists(st.sampled_from(_CODES), min_size=count, max_size=count, unique=not sloppy))
        codes = [code if draw(st.integers(0, 3)) else "" for code in codes]
        for place in range(count):
            fields = [Field("001", f"643000001198200001{len(records) + 1:06}", "    ")]
            if place == 0:
                fields += draw(_source_fields(f"Словарь {source}"))
            fields += draw(_entry_fields(place, list(zip(names, codes, strict=True)), sloppy))
            records.append(Record(LEADER, fields, len(records) + 1))
    return records


@st.composite
def _source_fields(draw, title):
    tags = ["014", "016", "300", "800", "810", "812", "813", "891"]
    tags += draw(st.lists(st.sampled_from("302 303 304 306 308 750 751 814 890 892 893".split()), unique=True))
    fields = [Field(tag, draw(_FORMS.get(tag, _texts)), "    ") for tag in tags]
    fields = [field._replace(mark="   Z") if field.tag in ("302", "303", "750", "751") else field for field in fields]
    return [*fields, Field("811", title, draw(_languages) + " ")]


@st.composite
def _entry_fields(draw, place, entries, sloppy):
    name, code = entries[place]
    kind = draw(st.sampled_from("AAAA" + ENTRY_TYPES + ("аВ?" if sloppy else "")))
    fields = [Field("100", name, "rus "), Field("320", kind, "    ")]
    if code:
        fields.append(Field("150", code, "    "))
    tags = LABEL_TAGS + NOTE_TAGS + NAMING_TAGS * 2 + CODING_TAGS + UNLISTED_TAGS + ["540", "532"] * 3
    if sloppy and place > 0:
        tags += ["016", "150", "812"]
    for tag in draw(st.lists(st.sampled_from(tags), max_size=7)):
        part = draw(_languages) + draw(_marks)
        if tag in NAMING_TAGS + CODING_TAGS or (kind in "BNВ" and tag in ("500", "502", "504", "506")):
            text = draw(_citation(tag, entries, sloppy))
            if not sloppy:
                part = ("   " if tag in ("511", "513") else "rus") + part[3]
        else:
            text = draw(_FORMS.get(tag, _texts) | st.sampled_from(["", " x ", "gb: 1"] if sloppy else ["1"]))
        fields.append(Field(tag, text, part))
    return fields if sloppy else list(dict.fromkeys(fields))


@st.composite
def _citation(draw, tag, entries, sloppy):
    name, code = draw(st.sampled_from([*entries, *entries, ("Нет такой статьи", "77.77")]))
    if sloppy:
        name = draw(st.sampled_from([name, name, name.upper(), name.replace("ё", "е"), f"{name} "]))
    if tag in NAMING_TAGS or tag not in CODING_TAGS or not code:
        return name
    usual = {"511": code, "513": code, "517": f"{name}={code}"}.get(tag, f"{code}={name}")
    return draw(st.sampled_from([usual, code, f"{code} = {name}", f"{code}=другое"])) if sloppy else usual


def entries_of(records):
    """Each record's fields by its 001, with its source's fields inherited (§5.4.5), and marks named by content."""
    entries, sources, source = {}, {}, []
    for record in records:
        if title := record.get("811"):
            source = sources.setdefault(
                title.casefold(), [field for field in record.fields if field.tag in SOURCE_TAGS]
            )
        own = {field.tag for field in record.fields}
        fields = [*record.fields, *(field for field in source if field.tag not in own)]
        groups = defaultdict(list)
        for tag, text, part in fields:
            groups[part[3:].strip()].append((tag, text, part[:3]))
        entries[record.id] = Counter(
            (*field, tuple(sorted(group)) if mark else ()) for mark, group in groups.items() for field in group
        )
    return entries


def assert_same_entries(returned, original, *, may_gain=()):
    """Nothing is lost, and nothing is gained but inverse links, mandatory fields and the tags in `may_gain`."""
    before, after = entries_of(original), entries_of(returned)
    assert sorted(after) == sorted(before)
    for id, fields in before.items():
        assert fields - after[id] == Counter(), f"lost from {id}"
        missing = [tag for tag in MANDATORY_TAGS if all(field[0] != tag for field in fields)]
        allowed = (*INVERSE_TAGS, *missing, *may_gain)
        gained = [field for field in after[id] - fields if field[0] not in allowed]
        # Table 4 lets a dictionary have 532 but not 522, so the inverse of a 532 there is a 520 with a directive.
        excused = ("gb: supplied", "gb: source supplied", "gb: on 520")
        assert [field for field in gained if not field[1].startswith(excused)] == [], f"gained by {id}"
