"""What is said when a run's inputs have been read: that one gave nothing, or that an option took no effect."""

from bridge.findings import Finding, Severity
from bridge.messages import Message
from bridge.pipeline.account import Account
from bridge.pipeline.formats import FORMATS
from bridge.pipeline.idle_options import Work, warn_of_idle_options
from bridge.pipeline.inputs import Input
from bridge.run import Options, Run

NOTHING_READ = "nothing-read"

_BLANKS = b" \t\r\n\x00\x1a\xef\xbb\xbf\xfe\xff"  # with those of the byte-order marks


def report_nothing_read(source: Input, run: Run) -> None:
    """Report an input that gave no record, unless it is blank.

    RDF with no concepts is only a warning, since it is sound SKOS and its triples travel as residue.
    """
    if not source.file.head.strip(_BLANKS):
        return
    severity: Severity = "warning" if source.format.standard == "rdf" else "error"
    message = Message(
        "{file} is not empty, but no record was found in it when it was read as {format}",
        file=source.name,
        format=source.format.name,
    )
    run.ledger.findings.append(Finding(severity, NOTHING_READ, message, source=source.name))


def report_idle_options(account: Account, options: Options) -> None:
    """Warn of the options that took no effect in a run that has read its inputs and converted nothing."""
    run = Run(options)
    standards = [FORMATS[source.format].standard for source in account.inputs if source.format in FORMATS]
    if account.written:
        warn_of_idle_options(Work(options, account.totals.used, standards), run)
    account.add_ledger(run.drain())
