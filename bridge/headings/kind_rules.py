"""Decides which of the kinds of GOST 7.80 §4.10 a heading is, why, and what else it could be.

Each rule looks for one sort of evidence, and gives a verdict or None. `_RULES`, at the end of the file, has the order
in which they are tried: the surest first.
"""

import re
from collections.abc import Callable, Sequence
from typing import NamedTuple

from bridge.headings import bodies, dates, head_nouns, lexicon, morphology, persons, places
from bridge.headings.bodies import Jurisdiction
from bridge.headings.head_nouns import HeadNoun, NounGroup
from bridge.headings.links import HeadingLink
from bridge.headings.persons import PersonalName
from bridge.headings.tokens import Token, TokenShape, tokenize
from bridge.messages import Message
from bridge.model.heading import HeadingKind

PERSON, FAMILY, BODY = HeadingKind.PERSON, HeadingKind.FAMILY, HeadingKind.BODY
MEETING, TITLE, PLACE = HeadingKind.MEETING, HeadingKind.TITLE, HeadingKind.PLACE

SURNAME_AND_FORENAMES = Message("it has a surname, a comma and forenames or initials (§5.6)")
_EARLY_BOOK = Message("a year before 1800 and a place mark an early printed book (§7.4)")
_LIKE_A_PLACE = Message("it looks like the name of a place")
_NO_EVIDENCE = Message("no word in it shows its kind")

_LONGEST_TITLE = 200  # characters
_TERM_SECTIONS = ("territories", "features")
_SEMITIC_NAME_STARTS = ("ибн", "абу", "аль", "эль", "бен")
_JOINING_PARTICLES = ("фон", "де", "ван", "ибн", "да", "дю", "ди")
_STATES_AFTER_A_BODY = ("ссср", "рсфср", "рф", "россии", "усср", "бсср")
# «Приобье», «Frankfurt am Main», «Stratford-upon-Avon».
_NAMED_AFTER_RIVER = re.compile(
    r"(?:При|За|По|Пред|Между)[а-я]{2,20}ье|[A-Z]\w+[ -](?:am|an der|upon|sur|nad)[ -][A-Z]\w+"
)


class Verdict(NamedTuple):
    kind: HeadingKind
    reason: Message
    rivals: tuple[HeadingKind, ...] = ()
    """The other kinds that the text allows. If there are any, the heading is doubtful."""


class _Clues(NamedTuple):
    """One text, seen both as a chain of links and as a personal name."""

    links: list[HeadingLink]
    first: HeadingLink
    head: HeadNoun | None
    """The head noun of the first link."""
    name: PersonalName


def judge_kind(links: list[HeadingLink], name: PersonalName) -> Verdict:
    """The verdict of the first rule that applies to a text, or else a guess. Both arguments are cut from that text."""
    clues = _Clues(links, links[0], head_nouns.find_head_noun(links[0].tokens), name)
    for rule in _RULES:
        if verdict := rule(clues):
            return verdict
    return _guess_kind(clues)


# The rules, in their order


def _match_term_after_comma(clues: _Clues) -> Verdict | None:
    """A place with its geographic term: «Суздаль, город»."""
    forenames = clues.name.forenames
    term = places.find_term_after_comma(clues.first.tokens, *_TERM_SECTIONS, "sites")
    if not term or len(clues.links) > 1 or persons.has_initials(forenames):
        return None
    rivals: tuple[HeadingKind, ...] = ()
    if lexicon.make_key(term) in lexicon.load_keys("places", "sites"):
        rivals = (BODY,)
    # §9.1 has the term in small letters, so a capital may as well begin a forename.
    if forenames and term[0].isupper():
        if persons.is_forename(forenames[0]) or _is_only_a_surname(clues.name.entry_words):
            return None
        if len(forenames) == 1 and term.isascii():
            rivals = (PERSON,)
    return Verdict(PLACE, Message("«{term}» after the comma is a geographic term (§9.1)", term=term), rivals)


def _match_surname_and_forenames(clues: _Clues) -> Verdict | None:
    """A person with a comma: «Рубенс, Питер Пауль». If a listed place follows the comma, it may be a place instead."""
    surname, forenames = clues.name.entry_words, clues.name.forenames
    if not forenames or not persons.is_possible_name(surname) or not persons.is_possible_name(forenames[:1]):
        return None
    person = Verdict(PERSON, SURNAME_AND_FORENAMES)
    if len(forenames) == 1 and len(clues.links) == 1 and forenames[0].text.istitle() and _is_only_a_surname(surname):
        return person
    is_like_body = head_nouns.is_corporate_noun(forenames[-1]) or (
        len(clues.links) > 1 and places.is_jurisdiction(clues.first.tokens)
    )
    if is_like_body and not _has_sure_forename(forenames):
        return None
    if not persons.is_possible_name(forenames):
        return person if _has_sure_forename(forenames[:1]) else None
    if len(surname) > 1 and head_nouns.find_head_noun(surname) and not _has_sure_forename(forenames):
        return None
    if places.is_listed(forenames) and not _has_sure_forename(forenames) and not clues.name.qualifiers:
        # A region or a country says where a place is (§9.2). A city seldom does.
        if places.is_listed(forenames, "cities") and not _is_known_to_be_place(surname):
            return Verdict(PERSON, SURNAME_AND_FORENAMES, rivals=(PLACE,))
        return Verdict(PLACE, Message("the name of a place follows the comma"), rivals=(PERSON,))
    return person


def _match_listed_title(clues: _Clues) -> Verdict | None:
    """A work that `titles.txt` lists: «Коран». Some are also places or persons, as «Калевала» is."""
    first = clues.first
    key = lexicon.make_key(first.name[:_LONGEST_TITLE])
    if persons.find_rank(first.qualifiers):
        return None
    if key in lexicon.load_keys("titles", "titles"):
        return Verdict(TITLE, Message("«{name}» is a known anonymous or sacred work (§7)", name=first.name))
    if key not in lexicon.load_keys("titles", "doubtful titles") or _has_unit(clues):
        return None
    if len(clues.links) > 1 or any(map(dates.is_date, first.qualifiers)):
        reason = Message("«{name}» is a known work, here with its part or its year (§7.4)", name=first.name)
        return Verdict(TITLE, reason)
    if places.is_listed(first.tokens) or _is_qualified_by_region(first):
        return Verdict(PLACE, Message("«{name}» is a place, and also a work", name=first.name), rivals=(TITLE,))
    reason = Message("«{name}» is a known work, but the word has other uses", name=first.name)
    return Verdict(TITLE, reason, rivals=(PLACE if morphology.is_place_name(key) else PERSON,))


def _match_jurisdiction(clues: _Clues) -> Verdict | None:
    """An organ or a law under its jurisdiction: «Российская Федерация. Гос. Дума», «СССР. Конституция»."""
    if len(clues.links) == 1 or persons.find_rank(clues.first.qualifiers):
        return None
    if bodies.judge_jurisdiction(clues.links) is not Jurisdiction.YES:
        return None
    name = clues.first.name
    if bodies.is_law(clues.links[1]):
        return Verdict(BODY, Message("«{name}» is a jurisdiction, and a kind of law (§6.9) follows", name=name))
    return Verdict(BODY, Message("«{name}» is a jurisdiction, and an organ of government (§6.8) follows", name=name))


def _match_family(clues: _Clues) -> Verdict | None:
    """A name with a word for a family, or a surname in the plural: «Медичи (род)», «Демидовы»."""
    words = clues.name.entry_words
    if clues.name.forenames or not persons.is_possible_name(words) or len(clues.links) > 1:
        return None
    word = persons.find_word_for_family(clues.name.qualifiers)
    # «род.» with a stop is "born", and a name with a numeral is one member of the dynasty.
    if word and not word.endswith(".") and not persons.find_numeral(words):
        return Verdict(FAMILY, Message("«{word}» marks a family (§5.9)", word=word))
    if not all(map(persons.is_particle, words[:-1])):
        return None
    if places.is_listed(words, "countries", "cities", "lands and waters"):
        return None
    key = words[-1].key
    endings = lexicon.load_affixes("persons", "family endings")
    has_plural_ending = any(half.endswith(endings) and len(half) > 5 for half in key.split("-"))
    is_dynasty = key in lexicon.load_keys("persons", "dynasties")
    if is_dynasty or (has_plural_ending and morphology.has_grammemes(key, "Surn", "plur")):
        return Verdict(FAMILY, Message("it is a surname in the plural (§5.9)"))
    if morphology.is_place_name(key) or _is_qualified_by_region(clues.first) or clues.head:
        return None
    if has_plural_ending or (morphology.has_grammemes(key, "Surn", "plur", "nomn") and not morphology.is_surname(key)):
        rivals = (TITLE, BODY) if morphology.has_grammemes(key, "NOUN", "inan") else ()
        return Verdict(FAMILY, Message("it ends as a surname in the plural does (§5.9)"), rivals)
    return None


def _match_marks_of_person(clues: _Clues) -> Verdict | None:
    """§5.11, §5.12: a name with no comma, but with a rank, initials, a numeral, a patronymic or the dates of a life."""
    words, qualifiers = clues.name.entry_words, clues.name.qualifiers
    if clues.name.forenames or not _is_possible_name_or_byname(words) or _has_unit(clues):
        return None
    is_like_body = clues.head is not None and words[0].key not in lexicon.load_keys("persons", "forenames")
    rank = persons.find_rank(qualifiers)
    if rank and (not is_like_body or (len(words) == 1 and not clues.first.tokens[0].text.isupper())):
        return Verdict(PERSON, Message("«{word}» is a title, a rank or a calling (§5.12)", word=rank))
    if len(words) > 1 and persons.has_initials(words) and not places.is_listed(words):
        has_one_long_word = sum(len(word.text) > 2 for word in words) == 1
        if has_one_long_word or not clues.head:
            return Verdict(PERSON, Message("it is a surname with initials (§5.5)"))
    if is_like_body:
        return None
    calling = persons.find_calling(qualifiers)
    if calling and not _is_geographic(clues.first):
        return Verdict(PERSON, Message("«{word}» is a word for a person (§5.15)", word=calling))
    if _is_qualified_as_event(clues.first):
        return None
    if persons.find_numeral(words):
        return Verdict(PERSON, Message("a Roman numeral follows a forename (§5.11)"))
    if len(words) in (2, 3) and persons.is_patronymic(words[-1]) and persons.is_forename(words[-2]):
        return Verdict(PERSON, Message("it has a forename and a patronymic (§5.5)"))
    return _match_dates_of_life(clues)


def _match_dates_of_life(clues: _Clues) -> Verdict | None:
    """The weakest mark of a person, since a place or a body may have dates too."""
    words, qualifiers = clues.name.entry_words, clues.name.qualifiers
    if not any(map(dates.is_date, qualifiers)) or bodies.has_ordinal_number(clues.first):
        return None
    if _is_geographic(clues.first):
        if len(words) == len(qualifiers) == 1 and persons.is_surname(words[0]):
            return Verdict(PERSON, Message("it is a surname with the dates of a life (§5.14)"), rivals=(PLACE,))
        return None
    are_common_words = all(morphology.is_common_word(word.key) for word in words) and not persons.is_forename(words[0])
    rivals = (BODY,) if are_common_words or words[0].text.isupper() else ()
    return Verdict(PERSON, Message("it is a name with the dates of a life (§5.14)"), rivals)


def _match_place_name(clues: _Clues) -> Verdict | None:
    """A listed place, or a name made from one or with a term in it: «Западная Сибирь», «Ладожское озеро»."""
    first, tokens = clues.first, clues.first.tokens
    if len(clues.links) > 1:
        return None
    if places.is_known_place(tokens):
        may_be_person = len(tokens) == 1 and not first.qualifiers and _is_like_personal_name(tokens[0])
        reason = Message("«{name}» is a known place (§9.1)", name=first.name)
        return Verdict(PLACE, reason, rivals=(PERSON,) if may_be_person else ())
    if (
        places.is_name_with_position(tokens)
        and not clues.head
        and not _is_qualified_by_city(first)
        and morphology.is_place_name(tokens[1].key)
    ):
        return Verdict(PLACE, Message("«{name}» is a place (§9.1)", name=tokens[1].text))
    term = places.find_term_in_name(tokens, *_TERM_SECTIONS)
    if term and not _is_qualified_as_event(first):
        may_be_body = clues.head or (tokens[0].is_capitalized and persons.is_forename(tokens[0]))
        reason = Message("«{term}» is a geographic term (§9.1)", term=term)
        return Verdict(PLACE, reason, rivals=(BODY,) if may_be_body else ())
    return None


def _match_noun_for_work(clues: _Clues) -> Verdict | None:
    """A title whose head noun is a kind of work or of law: «Повесть о Горе-Злочастии»."""
    head, first = clues.head, clues.first
    if head is None or head.group not in (NounGroup.TITLE, NounGroup.LAW):
        return None
    if _has_unit(clues) or (bodies.has_ordinal_number(first) and bodies.has_event_date(first)):
        return None
    may_be_body = _is_qualified_by_city(first) and not any(map(dates.is_date, first.qualifiers))
    reason = Message("«{word}» names a kind of work (§7)", word=head.word)
    return Verdict(TITLE, reason, rivals=(BODY,) if may_be_body else ())


def _match_noun_for_body(clues: _Clues) -> Verdict | None:
    """A name whose head noun is a body, such as «институт». Its qualifiers may still show a book or a meeting."""
    head, first = clues.head, clues.first
    if head is None or head.group not in head_nouns.BODY_GROUPS:
        return None
    if bodies.has_early_imprint(first) and head.position == 0 and len(clues.links) == 1:
        return Verdict(TITLE, _EARLY_BOOK, rivals=(BODY,))
    if head.group is not NounGroup.PERMANENT and _is_qualified_as_event(first) and bodies.has_ordinal_number(first):
        reason = Message("a number and a year mark a meeting, though «{word}» names a body", word=head.word)
        return Verdict(MEETING, reason, rivals=(BODY,))
    return Verdict(BODY, Message("«{word}» names a permanent body (§6.1)", word=head.word))


def _match_noun_for_meeting(clues: _Clues) -> Verdict | None:
    """A name whose head noun is a meeting. Some such nouns name a permanent body unless there is a date."""
    head, first = clues.head, clues.first
    if head is None or head.group not in head_nouns.MEETING_GROUPS:
        return None
    is_dated = bodies.has_event_date(first) or bodies.is_church_council(first, head)
    is_likely = head.group is NounGroup.LIKELY_MEETING
    if head.group is NounGroup.MEETING or is_dated or (is_likely and bodies.has_ordinal_number(first)):
        return Verdict(MEETING, Message("«{word}» names a meeting (§6.1)", word=head.word))
    if is_likely and not _has_unit(clues):
        reason = Message("«{word}» names a meeting, but no date says that this is one", word=head.word)
        return Verdict(MEETING, reason, rivals=(BODY,))
    return Verdict(BODY, Message("«{word}» with no date of a meeting names a permanent body (§6.1)", word=head.word))


def _match_surroundings_of_name(clues: _Clues) -> Verdict | None:
    """A name whose kind shows in what stands around it: its qualifiers, its next link or its quotation marks."""
    first = clues.first
    is_quoted = first.tokens[0].shape is TokenShape.QUOTED
    if bodies.has_early_imprint(first) and not is_quoted:
        return Verdict(TITLE, _EARLY_BOOK)
    if _is_qualified_as_event(first):
        is_sure = bodies.has_ordinal_number(first) or is_quoted
        reason = Message("it has the date and place of a meeting (§6.4)")
        return Verdict(MEETING, reason, rivals=() if is_sure else (TITLE, BODY))
    if _has_unit(clues):
        return Verdict(BODY, Message("«{name}» is a unit or a meeting of a body (§6.7)", name=clues.links[1].name))
    description = tokenize(first.qualifiers[0])[:4] if first.qualifiers else []
    if description and not description[0].is_capitalized:
        head = head_nouns.find_head_noun(description)
        if head and head.group in head_nouns.BODY_GROUPS:
            return Verdict(BODY, Message("«{word}» in the brackets names a permanent body", word=head.word))
        if description[-1].key in lexicon.load_keys("places", *_TERM_SECTIONS):
            return Verdict(PLACE, Message("«{term}» in the brackets is a geographic term", term=description[-1].text))
    if is_quoted:
        is_sure = len(first.tokens) > 1 or _is_qualified_by_city(first)
        reason = Message("an individual name in quotes stands first (§6.6.1)")
        return Verdict(BODY, reason, rivals=() if is_sure else (MEETING, TITLE))
    return None


def _match_known_personal_name(clues: _Clues) -> Verdict | None:
    """A name with no comma and no marks, but with a word that is known from persons' names: «Гомер», «Мао Цзэдун»."""
    words = clues.name.entry_words
    if clues.name.forenames or not persons.is_possible_name(words):
        return None
    if _is_qualified_by_city(clues.first) or _is_qualified_by_region(clues.first):
        return None
    first = words[0]
    if first.key in lexicon.load_keys("persons", "single names"):
        return Verdict(PERSON, Message("«{name}» is known by a personal name (§5.11)", name=first.text))
    if len(words) > 1:
        reason = _explain_name_of_several_words(words)
        return Verdict(PERSON, reason) if reason else None
    if first.key in lexicon.load_keys("persons", "forenames"):
        reason = Message("«{word}» is a forename (§5.11)", word=first.text)
        return Verdict(PERSON, reason, rivals=() if clues.name.qualifiers else (TITLE,))
    return None


def _explain_name_of_several_words(words: Sequence[Token]) -> Message | None:
    """Why two or more words with no comma are a person's name; None if nothing shows that they are."""
    first, second = words[:2]
    if len(words) == 2 and second.key in lexicon.load_keys("persons", "bynames") and not _is_known_to_be_place([first]):
        return Message("«{word}» is a byname (§5.5)", word=second.text)
    if first.key in _SEMITIC_NAME_STARTS:
        return Message("«{word}» begins an Arabic or Hebrew name", word=first.text)
    if first.key in lexicon.load_keys("persons", "eastern surnames"):
        return Message("«{word}» is a surname that takes no comma", word=first.text)
    if first.key in lexicon.load_keys("persons", "forenames") or persons.is_forename(first):
        return Message("«{word}» is a forename (§5.11)", word=first.text)
    if any(word.key in _JOINING_PARTICLES for word in words[1:-1]):
        return Message("a particle joins its words (§5.7)")
    if first.key in lexicon.load_keys("persons", "ranks") and persons.is_forename(second):
        return Message("it has a rank and a forename (§5.11)")
    if len(words) == 2 and persons.is_surname(first) and persons.is_forename(second):
        return Message("it has a surname and a forename (§5.5)")
    return None


def _match_short_name_of_body(clues: _Clues) -> Verdict | None:
    """One word that the dictionary knows as a body, or that a state's name follows: «Аэрофлот», «Госснаб СССР»."""
    first, *rest = clues.first.tokens
    if first.shape is not TokenShape.WORD or places.is_adjective(first) or morphology.is_place_name(first.key):
        return None
    has_state = len(rest) == 1 and rest[0].key in _STATES_AFTER_A_BODY
    is_state_body = has_state and not morphology.has_grammemes(first.key, "NOUN", "plur")
    if is_state_body or (not rest and morphology.is_body_name(first.key)):
        rivals = (TITLE,) if has_state and morphology.is_common_word(first.key) else ()
        return Verdict(BODY, Message("«{name}» is the short name of a body (§6.3)", name=first.text), rivals)
    return None


def _guess_kind(clues: _Clues) -> Verdict:
    """The likeliest kind of a text that no rule decides, going by its look. The verdict always has rivals."""
    first, tokens = clues.first, clues.first.tokens
    is_one_link = len(clues.links) == 1
    is_short = is_one_link and len(tokens) <= 4
    is_place_and_comma = len(tokens) > 2 and tokens[1].text == "," and morphology.is_place_name(tokens[0].key)
    if is_short and (_is_qualified_by_region(first) or _is_geographic(first) or is_place_and_comma):
        return Verdict(PLACE, _LIKE_A_PLACE, rivals=(BODY, PERSON))
    if _is_qualified_by_city(first) or bodies.has_ordinal_number(first):
        reason = Message("a city or a number qualifies it, as it does a body (§6.4)")
        return Verdict(BODY, reason, rivals=(PLACE, MEETING))
    if tokens[0].text.isupper() and len(tokens[0].text) > 1 and len(tokens) <= 2:
        return Verdict(BODY, Message("it looks like a body's acronym"), rivals=(TITLE, PERSON))
    if len(tokens) == 1 and _is_made_of_syllables(tokens[0]):
        reason = Message("it looks like a body's name made of the first parts of words")
        return Verdict(BODY, reason, rivals=(PERSON, PLACE))
    if is_one_link and _NAMED_AFTER_RIVER.fullmatch(first.name):
        return Verdict(PLACE, _LIKE_A_PLACE, rivals=(PERSON, TITLE))
    if is_short and persons.is_possible_name(tokens):
        if _is_like_pseudonym(tokens):
            return Verdict(PERSON, Message("it looks like a name or a pseudonym (§5.10)"), rivals=(BODY, TITLE, PLACE))
        if len(tokens) > 1:
            return Verdict(BODY, _NO_EVIDENCE, rivals=(PERSON, TITLE, PLACE))
    # Few works are anonymous classics, and most of those are listed, so a longer name is more likely a body's.
    is_like_tale = len(tokens) == 1 or any(token.key in ("о", "об", "про") for token in tokens)
    if is_one_link and is_like_tale:
        return Verdict(TITLE, _NO_EVIDENCE, rivals=(BODY, PERSON))
    return Verdict(BODY, _NO_EVIDENCE, rivals=(TITLE, MEETING))


# Questions about words


def _is_only_a_surname(words: Sequence[Token]) -> bool:
    """Whether this is one word that is a surname, and is not also a place, a body or an adjective."""
    if len(words) != 1 or _is_known_to_be_place(words):
        return False
    word = words[0]
    return persons.is_surname(word) and not morphology.is_body_name(word.key) and not places.is_adjective(word)


def _is_known_to_be_place(words: Sequence[Token]) -> bool:
    """Whether the lists know the name as a place, or the dictionary knows its last word as one."""
    return places.is_known_place(words) or morphology.is_place_name(words[-1].key)


def _has_sure_forename(words: Sequence[Token]) -> bool:
    """Whether the words after a comma have initials, a patronymic or a known forename."""
    return persons.has_initials(words[:2]) or persons.is_patronymic(words[-1]) or persons.is_forename(words[0])


def _is_possible_name_or_byname(words: Sequence[Token]) -> bool:
    """Whether the words could name a person. After a forename they may be in small letters: «Нестор летописец»."""
    if persons.is_possible_name(words):
        return True
    return (
        len(words) <= 6
        and all(word.shape is TokenShape.WORD for word in words)
        and words[0].key in lexicon.load_keys("persons", "forenames")
        and not head_nouns.find_head_noun(words[:2])
    )


def _is_like_personal_name(word: Token) -> bool:
    """Whether the name of a place could be a forename or a surname: «Владимир», «Пушкин»."""
    return word.key in lexicon.load_keys("persons", "forenames") or word.key.endswith(("ов", "ев", "ин", "ий"))


def _is_like_pseudonym(words: Sequence[Token]) -> bool:
    """Whether capitalized words end in an epithet or a surname, or have no common word among them."""
    has_epithet = len(words) == 2 and places.is_adjective(words[1]) and not places.is_adjective(words[0])
    if has_epithet or persons.is_surname(words[-1]):
        return True
    return not any(morphology.is_common_word(word.key) for word in words)


def _is_made_of_syllables(word: Token) -> bool:
    """Whether an unknown word begins as the names that are made of parts of words do: «Главснабсбыт»."""
    if len(word.key) <= 6 or not word.key.startswith(lexicon.load_affixes("bodies", "first in a compound")):
        return False
    return not persons.is_surname(word) and not morphology.is_whole_word(word.key)


# Questions about links


def _has_unit(clues: _Clues) -> bool:
    """Whether there is a second link, and it names a body or a meeting."""
    head = head_nouns.find_head_noun(clues.links[1].tokens) if len(clues.links) > 1 else None
    return head is not None and head.group in head_nouns.CORPORATE_GROUPS


def _is_geographic(link: HeadingLink) -> bool:
    """Whether the link's name is a jurisdiction, or a known place with only adjectives before it."""
    if places.is_jurisdiction(link.tokens):
        return True
    *before, last = link.tokens
    is_place = places.is_listed([last], "lands and waters") or morphology.is_place_name(last.key)
    return is_place and all(map(places.is_adjective, before)) and not persons.is_forename(link.tokens[0])


def _is_qualified_as_event(link: HeadingLink) -> bool:
    """Whether the link has the date of an event and some other qualifier, but no rank: «(1998; Краков)»."""
    return bodies.has_event_date(link) and len(link.qualifiers) > 1 and not persons.find_rank(link.qualifiers)


def _is_qualified_by_city(link: HeadingLink) -> bool:
    return any(places.is_listed(tokenize(qualifier), "cities") for qualifier in link.qualifiers[-2:])


def _is_qualified_by_region(link: HeadingLink) -> bool:
    """§9.2: whether the last qualifier is a region or a country, which says where a place is."""
    last = tokenize(link.qualifiers[-1]) if link.qualifiers else []
    return places.is_jurisdiction(last) and not places.is_listed(last, "cities")


_RULES: list[Callable[[_Clues], Verdict | None]] = [
    _match_term_after_comma,
    _match_surname_and_forenames,
    _match_listed_title,
    _match_jurisdiction,
    _match_family,
    _match_marks_of_person,
    _match_place_name,
    _match_noun_for_work,
    _match_noun_for_body,
    _match_noun_for_meeting,
    _match_surroundings_of_name,
    _match_known_personal_name,
    _match_short_name_of_body,
]
