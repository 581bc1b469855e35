"""What the cache keeps of a port: its latest records, and the inputs that have failed."""

from __future__ import annotations

import json
from collections.abc import Iterable
from contextlib import suppress

from ruler import caching, folders
from ruler.porting.accepted import locked
from ruler.porting.project import Port
from ruler.porting.record import Record
from ruler.running.contract import Test

_RECORDS = 4
"""So that a broken edit, another seed or another branch does not cost the others their verdicts."""
_INPUTS = 400


class Memory:
    """A file that is missing or spoilt only costs time."""

    def __init__(self, port: Port, context: str) -> None:
        folder, name = folders.cache("verdicts"), caching.digest(str(port.root), port.name)
        self._inputs = folder / f"{name}.inputs"
        self._records = folder / f"{caching.digest(name, context)}.records"

    def records(self) -> list[Record]:
        """Those of this context, the latest first."""
        return caching.restored(self._records) or []

    def inputs(self) -> list[str]:
        return caching.restored(self._inputs) or []

    def keep(self, record: Record, inputs: Iterable[str]) -> None:
        """Adds to what another run may have kept meanwhile."""
        with suppress(OSError):
            self._inputs.parent.mkdir(parents=True, exist_ok=True)
            with locked(self._inputs.parent):
                caching.store(self._inputs, [*dict.fromkeys([*inputs, *self.inputs()])][:_INPUTS])
                others = (each for each in self.records() if not each.is_of(record.pieces))
                caching.store(self._records, [record, *others][:_RECORDS])


def tests_of(texts: Iterable[str]) -> list[Test]:
    return [Test.of_json(json.loads(each)) for each in dict.fromkeys(texts)]
