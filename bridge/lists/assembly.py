"""Makes a vocabulary of the articles that a table or a page was read as."""

from collections.abc import Callable, Sequence

from bridge.carriers.table.header import Column, name_key
from bridge.lists import articles, residue
from bridge.lists.articles import DATES, ONLY_REFERRED_TO, TYPES, Article, Statement, Type
from bridge.lists.citations import ABSOLUTE_URI, Directory
from bridge.lists.residue import Anchor, Remark, Setting
from bridge.lists.values import unescaped
from bridge.model.kinds import USES, EntryKind, LabelKind, LabelRole, LinkKind, NoteKind, SchemeKind
from bridge.model.references import complete
from bridge.model.references.hierarchy import find_parents_by_code, has_hierarchy
from bridge.model.references.keys import Keys, mint_keys
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Concept, Entry, Label, Link, Note, Scheme, Vocabulary
from bridge.run import Run

Fact = Label | Note | Link

_LINK_KINDS = frozenset(LinkKind)
_YES = ("yes", "true", "y", "1", "да", "истина", "x", "х", "")
_NO = ("no", "false", "n", "0", "нет", "ложь")
# The settings that a format's reader has already obeyed, and those obeyed here.
_SETTINGS = ("language", "concepts", "equivalents", "references", "key", "base", "headword", "kind", "hierarchy")


def assembled(found: Sequence[Article], run: Run, kind: EntryKind | None = None, *, is_page: bool) -> Vocabulary:
    """`kind` is that of a concept whose article does not say."""
    items: dict[Article, Scheme | Entry] = {}
    for article in found:
        run.number, run.id = article.number, article.id
        items[article] = _item(article, kind, run)
    shared = next((article.settings() for article, item in items.items() if isinstance(item, Scheme)), {})
    if not is_page and shared.get("equivalents") != "preferred":
        _mark_equivalents(items)
    vocabulary = Vocabulary.of(items.values())
    _give_keys(vocabulary)
    _place_in_schemes(items, vocabulary)
    directory = Directory(vocabulary.entries)
    for article, item in items.items():
        run.number, run.id = article.number, article.id
        links = _add_links(article, item, directory) if isinstance(item, Entry) else []
        _apply([each for each in article.remarks if _is_about_a_link(each)], item, links, run)
        if article.parent and isinstance(item, Entry):
            item.links.insert(0, Link(LinkKind.BROADER, items[article.parent].key, origin="level"))
    for article, item in items.items():
        item.base = article.settings().get("base", shared.get("base", ""))
    if not vocabulary.schemes and not all(entry.uri for entry in vocabulary.entries):
        vocabulary.schemes.append(Scheme(kind=unstated_kind(vocabulary.entries)))
        nest_by_digit(vocabulary.entries)
    elif shared.get("hierarchy") == "codes":
        _leave_hierarchy_to_codes(vocabulary)
    run.number, run.id = 0, ""
    return complete(vocabulary, run)


def anchors(facts: Sequence[Statement]) -> list[Anchor]:
    names = (articles.name_of(each.column) for each in facts)
    return list(residue.anchors(zip(names, (unescaped(each.text) for each in facts), strict=True)))


def unstated_kind(entries: Sequence[Entry]) -> SchemeKind | None:
    """Entries with no scheme are a rubricator if their codes make a tree, and they have no synonyms beside one."""
    codes = [entry.notations[0] for entry in entries if entry.notations]
    if not codes or len(codes) < sum(not entry.only_referred_to for entry in entries):
        return None
    has_synonyms = any(label.role is not LabelRole.PREFERRED for entry in entries for label in entry.labels)
    if has_synonyms and has_hierarchy(entries):
        return None
    return SchemeKind.RUBRICATOR if any("." in code for code in codes) or articles.nests_by_digit(codes) else None


def nest_by_digit(entries: Sequence[Entry]) -> None:
    """`complete` cuts codes only at their stops, and in a list like UDC's 51 is under 5."""
    codes = [code for entry in entries for code in entry.notations[:1]]
    if len(codes) == len(entries) and articles.nests_by_digit(codes) and not has_hierarchy(entries):
        for child, parent in find_parents_by_code(entries, SchemeKind.UDC):
            child.links.append(Link(LinkKind.BROADER, parent.key, code=parent.notations[0], origin="code"))


def _item(article: Article, kind: EntryKind | None, run: Run) -> Scheme | Entry:
    stated = next((each for each in article.statements if each.column == articles.TYPE), None)
    name = run.once(articles.type_words).get(name_key(stated.text), "") if stated else ""
    item = _blank(TYPES.get(name) or _unstated_type(article, kind), article.number)
    if isinstance(item, Entry):
        item.only_referred_to = name == ONLY_REFERRED_TO
        item.kind = None if item.only_referred_to else item.kind
    facts: list[tuple[Statement, Fact]] = []
    preferred: set[str] = set()
    for statement in sorted(article.statements, key=lambda each: each.column.key != "preferred"):
        column, text, origin, mark = statement
        if column.section == "labels":
            role, label_kind = articles.role_of(column, preferred), articles.kind_and_role(column.key)[0]
            item.labels.append(Label(unescaped(text), column.language, role, label_kind, mark, origin=origin))
            facts.append((statement, item.labels[-1]))
        elif column.section == "notes":
            text = unescaped(articles.as_date(text) if column.key in DATES else text)
            item.notes.append(Note(NoteKind(column.key), text, column.language, mark, origin=origin))
            facts.append((statement, item.notes[-1]))
        elif not (name if statement is stated else _is_taken(column, unescaped(text), item)):
            run.warn("value-not-understood", f"«{unescaped(text)}» does not fit here, and is kept as residue", origin)
            item.residue.append(residue.of_column(origin, unescaped(text)))
    settings = article.settings()
    item.key = settings.get("key") or item.uri
    _apply([each for each in article.remarks if not _is_about_a_link(each)], item, facts, run)
    if "headword" in settings:
        item.labels.sort(key=lambda label: articles.name_of(articles.label_column(label)) != settings["headword"])
    return item


def _mark_equivalents(items: dict[Article, Scheme | Entry]) -> None:
    """A table has a column for each language, where ФОЛИЯ has a headword and its foreign equivalents (600)."""
    for article, item in items.items():
        if isinstance(item, Entry) and item.labels[1:] and "equivalents" not in article.settings():
            languages = articles.translated_into(each.column for each in article.statements)
            for label in item.labels if languages else ():
                if label.language in languages and label.kind is LabelKind.PLAIN and label.role is not LabelRole.HIDDEN:
                    label.kind = LabelKind.FOREIGN_EQUIVALENT


def _is_about_a_link(remark: Remark) -> bool:
    return remark.on is not None and remark.on.column in _LINK_KINDS


def _unstated_type(article: Article, kind: EntryKind | None) -> Type:
    if any(column.key in USES for column, *_ in article.statements):
        return Type(Ascriptor, kind and EntryKind.ASCRIPTOR)
    return Type(Concept, kind)


def _blank(of_type: Type, number: int) -> Scheme | Entry:
    make: Callable[..., Scheme | Entry] = of_type.of
    return make(kind=of_type.kind, number=number)


def _is_taken(column: Column, text: str, item: Scheme | Entry) -> bool:
    """Put a statement of what the item is in its place, if it has one."""
    if column.key == "uri" and ABSOLUTE_URI.match(text) and not item.uri:
        item.uri = text
    elif column.key == "id" and not item.id:
        item.id = text
    elif not isinstance(item, Entry):
        return False
    elif column.key == "code":
        item.notations.append(text)
    elif column.key == "deprecated" and name_key(text) in (*_YES, *_NO):
        item.deprecated = name_key(text) in _YES and text != "-"
    else:
        return column.section == "links" or column.key == "scheme"
    return True


def _give_keys(vocabulary: Vocabulary) -> None:
    """References are resolved here where they can be, so the keys that `complete` would give are needed now."""
    schemes = [each for each in vocabulary.schemes if not each.key]
    entries = [each for each in vocabulary.entries if not each.key]
    keys = mint_keys(schemes, entries, Keys(each.key for each in vocabulary if each.key))
    for item, key in zip([*schemes, *entries], keys, strict=True):
        item.key = key


def _place_in_schemes(items: dict[Article, Scheme | Entry], vocabulary: Vocabulary) -> None:
    """A scheme that is named but has no article of its own is made."""
    directory, keys = Directory(list(vocabulary.schemes)), Keys(each.key for each in vocabulary)
    named = {"": ""}
    for article, entry in items.items():
        if isinstance(entry, Entry):
            if (name := article.get(articles.SCHEME)) not in named:
                named[name] = (directory.find(name) or _new_scheme(unescaped(name), vocabulary, keys)).key
            entry.scheme = named[name]


def _new_scheme(name: str, vocabulary: Vocabulary, keys: Keys) -> Scheme:
    if ABSOLUTE_URI.fullmatch(name):
        scheme = Scheme(key=name, uri=name)
    else:
        scheme = Scheme(key=keys.claim("scheme"), labels=[Label(name, "ru" if articles.is_russian([name]) else "")])
    vocabulary.schemes.append(scheme)
    return scheme


def _add_links(article: Article, entry: Entry, directory: Directory) -> list[tuple[Statement, Fact]]:
    headword = entry.headword()
    facts: list[tuple[Statement, Fact]] = []
    for statement in article.statements:
        if statement.column.section == "links" and not _means_none(statement.text, directory):
            for link in directory.links(statement.column, statement.text):
                link.mark, link.origin = statement.mark, statement.origin
                link.language = headword.language if headword else ""
                entry.links.append(link)
                facts.append((statement, link))
    return facts


def _means_none(text: str, directory: Directory) -> bool:
    """How databases and typists say that a rubric has no parent."""
    return text.lower() in ("0", "-", "–", "—", "null", "\\n", "нет") and not directory.find(text)


def _apply(remarks: list[Remark], item: Scheme | Entry, facts: list[tuple[Statement, Fact]], run: Run) -> None:
    anchored: dict[Anchor, Fact] = {}
    if any(remark.on for remark in remarks):
        anchored = dict(zip(anchors([each for each, _ in facts]), (fact for _, fact in facts), strict=True))
    for remark in remarks:
        fact, on = remark
        if not on and isinstance(fact, Residue):
            item.residue.append(fact)
        elif not (_amends(anchored.get(on), fact) if on else _sets(item, fact)):
            residue.stale(remark, run)


def _sets(item: Scheme | Entry, setting: Residue | Setting) -> bool:
    if setting.name == "kind" and isinstance(item, Entry) and setting.value in tuple(EntryKind):
        item.kind = EntryKind(setting.value)
    return setting.name in _SETTINGS


def _amends(fact: Fact | None, detail: Residue | Setting) -> bool:
    if fact is None:
        return False
    if isinstance(detail, Residue):
        fact.residue += (detail,)
    elif detail.name == "mark":
        fact.mark = detail.value
    elif detail.name == "role" and isinstance(fact, Label) and detail.value in tuple(LabelRole):
        fact.role = LabelRole(detail.value)
    else:
        return False
    return True


def _leave_hierarchy_to_codes(vocabulary: Vocabulary) -> None:
    """The parents were written out for the reader's sake. Unless one was changed, the source did not state them."""
    by_codes = {
        (child.key, parent.key)
        for child, parent in find_parents_by_code(vocabulary.entries, vocabulary.schemes[0].kind)
    }
    links = [(entry, link) for entry in vocabulary.entries for link in entry.links]
    stated = {(entry.key, link.target) for entry, link in links if link.kind is LinkKind.BROADER}
    stated |= {(link.target, entry.key) for entry, link in links if link.kind is LinkKind.NARROWER}
    if stated == by_codes:
        for _, link in links:
            link.implied = link.kind in (LinkKind.BROADER, LinkKind.NARROWER)
