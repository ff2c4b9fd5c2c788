"""Puts a run's output and its rejects on the disk, both or neither, and keeps the account in step with them."""

from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from bridge.carriers.target import OutputFile, is_device
from bridge.pipeline.account import Account
from bridge.pipeline.inputs import Input
from bridge.run import Ledger


def get_rejects_path(output: str | Path) -> Path:
    return Path("gost-bridge.rejects" if is_device(output) else f"{output}.rejects")


class Delivery:
    """The output and the rejects file of one run."""

    def __init__(self, output: str | Path, account: Account) -> None:
        self.source: Input | None = None
        """The input that is being read. Its rejected records are written in its own encoding."""
        self._output, self._account = output, account
        self._closing = ExitStack()
        self._rejects: OutputFile | None = None

    def post_ledger(self, ledger: Ledger) -> None:
        """Add a ledger to the account, and its rejected records to the rejects file."""
        self._account.add_ledger(ledger)
        if ledger.rejects:
            data = b"".join(ledger.rejects)
            self._rejects = self._rejects or self._closing.enter_context(OutputFile(get_rejects_path(self._output)))
            self._rejects.write(self.source.file.undo_recoding(data) if self.source else data)

    def write(self, chunks: Iterable[bytes]) -> None:
        """Write the output. Nothing takes its final name until everything is on the disk."""
        account, rejects_path = self._account, get_rejects_path(self._output)
        with self._closing, OutputFile(self._output) as output:
            for chunk in chunks:
                output.write(chunk)
            output.flush()
            if self._rejects:
                self._rejects.commit()
                account.rejects_file = str(rejects_path)
            # When every record is rejected, an empty file must not take the place of an earlier one.
            if account.written or not account.rejected:
                output.commit()
                account.output = str(self._output)
        if not self._rejects and not is_device(self._output):
            rejects_path.unlink(missing_ok=True)  # an earlier run's, now untrue
