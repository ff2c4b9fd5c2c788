"""The account of a run as a program gets it: one that can be saved, and shown in a notebook."""

from pathlib import Path

from bridge.messages import Message, translate
from bridge.pipeline.account import Account


class Report(Account):
    """What a conversion or a check did. `read` is always `written + rejected`."""

    def save(self, path: str | Path) -> None:
        """Write the report as `.json`, `.csv` or `.html`."""
        from bridge.pipeline.report_files import save_report

        save_report(self, path)

    def __repr__(self) -> str:
        return translate(Message("<Report: {counts}>", counts=self.describe_counts()))

    def _repr_html_(self) -> str:
        from bridge.pipeline.report_files.page import render_fragment

        return render_fragment(self)
