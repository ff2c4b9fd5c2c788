"""Keeps as residue whatever a record said that the writer would not say again from the model."""

from bridge.marc import scaffold
from bridge.marc.vocabulary import kept, scaffolding
from bridge.marc.vocabulary.drafts import is_classified, usual_uri_field
from bridge.marc.vocabulary.facts import MENTIONING, Fact, heading_text, language_of, mentions, wording_of
from bridge.marc.vocabulary.fields import usual_heading, usual_label, usual_note
from bridge.marc.vocabulary.frames import own_uri
from bridge.marc.vocabulary.kept import BY_NUMBER, BY_URI, ONE_WAY, TRACES_NARROWER, Kept
from bridge.marc.vocabulary.plan import Plan
from bridge.marc.vocabulary.schemes import code_of
from bridge.marc.vocabulary.source import Source
from bridge.marc.vocabulary.table import FORMAT, Crosswalk
from bridge.marc.vocabulary.tracings import Tracer
from bridge.marc.vocabulary.wording import form_of, tidy
from bridge.model import templates
from bridge.model.kinds import DOWNWARD, LinkKind
from bridge.model.record import Field
from bridge.model.references.implications import INVERSE, LABELLING_USES
from bridge.model.residue import Residue
from bridge.model.vocabulary import Ascriptor, Label, Link, Note, Scheme, Vocabulary
from bridge.run import Run


def keep_the_rest(sources: list[Source], vocabulary: Vocabulary, reworded: set[int], run: Run) -> None:
    """`reworded` has the `id` of each link whose field names a heading that has since changed."""
    crosswalk = run.once(Crosswalk)
    schemes = {scheme.key: (scheme, code_of(scheme, crosswalk)) for scheme in vocabulary.schemes}
    for source in sources:
        scheme, code = schemes.get(source.entry.scheme, (None, crosswalk.code))
        source.entry.residue[:0] = _of_the_record(source, scheme, code, run)
        _keep_texts(source)
    # A link's field words its target's heading, so links wait until every heading's form is known.
    plan = Plan(vocabulary, run, {source.entry.key for source in sources})
    theirs = [source for source in sources if not source.frame.is_ours]
    for source in sources:
        _keep_links(source, plan, reworded)
    _keep_silences(theirs, sources)


def _of_the_record(source: Source, scheme: Scheme | None, code: str, run: Run) -> list[Residue]:
    entry, frame = source.entry, source.frame
    unread = [field for field, fact in source.fields if not (fact or field is source.heading)]
    unread = [field for field in unread if not any(field is each for each in source.identifying)]
    classifies = is_classified(entry, scheme, frame.crosswalk)
    leader = kept.leader_part(source.leader)
    is_usual = frame.is_ours and leader == kept.leader_part(scaffolding.usual_leader(entry, classifies))
    if frame.is_ours:
        unread = _less_the_usual(unread, source, scheme, code, is_usual, run)
    residue = [] if is_usual else [leader]
    entered = frame.texts["008"][:6] if frame.entered_on_conversion else frame.created[2:]
    values = {"001": frame.id, "005": frame.modified, "008": entered}
    residue += _of_the_heading(source)
    residue += _of_the_uri(source)
    tags = [field.tag for field, _ in source.fields]
    for field in unread:
        value = values.pop(field.tag, "")
        if not (field.tag == "001" and field.text == value != "" and tags.count("001") == 1):
            residue.append(kept.control(field.tag, field.text, value) if value else kept.whole(field))
    if order := templates.describe_order(tags, sorted(tags)):
        residue.append(Residue(FORMAT, kept.ORDER, order))
    return residue


def _less_the_usual(
    fields: list[Field], source: Source, scheme: Scheme | None, code: str, has_usual_leader: bool, run: Run
) -> list[Field]:
    """In a record of ours, the frame is residue only where someone has changed it."""
    entry, frame, classifies = source.entry, source.frame, source.setting.dialect.classifies
    is_traced = any(field.tag[0] in "45" for field, fact in source.fields if fact)
    fixed_data = scaffolding.usual_fixed_data(entry, classifies, is_traced)
    usual = scaffolding.control_fields(entry, Kept(), True, fixed_data, run)
    usual += scaffolding.usual_sources(scheme, code, source.label.language if source.label else "", classifies, run)
    if frame.entered_on_conversion:
        usual.append(Field("008", frame.texts["008"][:6] + fixed_data))
    tags = [field.tag for field in fields]

    def is_usual(field: Field) -> bool:
        if scaffold.is_conversion_note(field):
            # Beside a leader that is kept, it is what tells the writer that the record is ours.
            return has_usual_leader and [code for code, _ in field.subfields()] == ["a", "g"]
        return field in usual and tags.count(field.tag) == 1

    return [field for field in fields if not is_usual(field)]


def _of_the_heading(source: Source) -> list[Residue]:
    heading, setting = source.heading, source.setting
    label = source.label or Label(heading_text(heading), language_of(heading, setting.language))
    is_class = heading.tag == "153"
    may_be_usual = is_class == setting.dialect.classifies and not any(
        field.tag in kept.HEADING_TAGS and field is not heading for field, _ in source.fields
    )
    if is_class:  # its slots wait for its parent
        return [] if may_be_usual else [kept.whole(heading)]
    text = tidy(label.text)
    is_usual = may_be_usual and heading == usual_heading(text, label.language, setting)
    return [] if is_usual else [_form(heading, label, text)]


def _of_the_uri(source: Source) -> list[Residue]:
    for field in source.identifying:
        if field.tag == "024" and (uri := own_uri(field)):
            is_optional = source.setting.dialect.classifies or source.frame.implied_uri(source.heading, "") == uri
            if is_optional or field != usual_uri_field(uri):
                cells = [templates.SubfieldTemplate(code, value) for code, value in field.subfields()]
                place = next(place for place, cell in enumerate(cells) if uri in cell.text)
                before, _, after = cells[place].text.partition(uri)
                cells[place] = templates.SubfieldTemplate(cells[place].code, after, True, before)
                return [kept.form("024", templates.FieldTemplate(field.indicators, tuple(cells)))]
    return []


def _keep_texts(source: Source) -> None:
    setting = source.setting
    heading = usual_heading("", "", setting) if source.heading.tag == "153" else source.heading
    for field, fact in source.fields:
        if isinstance(fact, Label | Note):
            usual = usual_label(fact, heading, setting) if isinstance(fact, Label) else usual_note(fact, setting)
            if field != usual:
                fact.residue = (_form(field, fact, tidy(fact.text)), *fact.residue)


def _keep_links(source: Source, plan: Plan, reworded: set[int]) -> None:
    entry, draft = source.entry, plan.drafts[source.entry.key]
    if habit := _way_of_identifying(source, plan):
        entry.residue.append(habit)
        draft.kept.traces += (habit,)
    tracer = Tracer(draft, plan)
    said = _cited(source, plan)
    for field, link in source.fields:
        if isinstance(link, Link) and link.target and id(link) not in reworded:
            # Without a form it would be taken for one that a note or 153 has already said.
            is_second = (link.kind, link.target) in said or (draft.is_class and _is_second_parent(link, source))
            if is_second or field != tracer.usual(link):
                link.residue = (_form(field, link, tracer.wording(link)[0]), *link.residue)
    if draft.is_class and not draft.kept.heading and source.heading != (usual := tracer.usual_class(tracer.parent())):
        entry.residue.insert(0, _form_of_class(source.heading, usual))


def _form_of_class(field: Field, usual: Field) -> Residue:
    """The ancestors above a parent are right only while the parent is the same, so then its number is no slot."""
    is_chain = sum(code == "e" for code, _ in field.subfields()) > 1
    slotted = Field.of("153", "  ", [each for each in usual.subfields() if not (is_chain and each[0] == "e")])
    return kept.form("153", templates.derive_template(field.text, slotted.text))


def _way_of_identifying(source: Source, plan: Plan) -> Residue | None:
    """Said once for the record, it spares each link a form."""
    for field, link in source.fields:
        if isinstance(link, Link) and field.tag[0] == "5" and not source.frame.is_ours:
            target = plan.drafts.get(link.target)
            if target and (identifier := field.get("0")) and field.text.endswith(identifier):
                return BY_NUMBER if identifier == target.citation else BY_URI if identifier == target.uri else None
    return None


def _is_second_parent(link: Link, source: Source) -> bool:
    return link.kind is LinkKind.BROADER and not source.frame.is_ours


def _cited(source: Source, plan: Plan) -> set[tuple[LinkKind, str]]:
    draft = plan.drafts[source.entry.key]
    cited = [
        each.link for pair in source.fields if pair[0].tag in MENTIONING for each in mentions(*pair, source.setting)
    ]
    return {(link.kind, plan.destination(draft, link).key) for link in cited}


def _keep_silences(theirs: list[Source], sources: list[Source]) -> None:
    """Notes where someone else's record does not state what others imply, so that it never comes to."""
    unsaid_links: set[tuple[str, LinkKind, str]] = set()
    unsaid_labels: set[tuple[str, str]] = set()
    for entry in (source.entry for source in theirs):
        traces_narrower = any(link.kind in DOWNWARD and not link.implied for link in entry.links)
        entry.residue += [TRACES_NARROWER] * traces_narrower
        unsaid_labels.update((entry.key, label.text) for label in entry.labels if label.implied)
        unsaid_links.update(
            (link.target, INVERSE[link.kind], entry.key)
            for link in entry.links
            if link.implied and link.kind in INVERSE and (traces_narrower or link.kind not in DOWNWARD)
        )
    for entry in (source.entry for source in sources) if unsaid_links or unsaid_labels else ():
        headword = entry.headword() if isinstance(entry, Ascriptor) else None
        for link in entry.links:
            is_untraced = headword and link.kind in LABELLING_USES and (link.target, headword.text) in unsaid_labels
            if is_untraced or (not link.implied and (entry.key, link.kind, link.target) in unsaid_links):
                link.residue += (ONE_WAY,)


def _form(field: Field, fact: Fact, text: str) -> Residue:
    return kept.form(field.tag, form_of(field, *wording_of(field, fact), text))
