"""What a worker does with a chunk of cases: parse them, run them, and serialise the results."""

from __future__ import annotations

import hashlib
import json
from dataclasses import dataclass
from typing import NamedTuple

from ruler.api import Command
from ruler.batch.tally import Counted
from ruler.cases import Case
from ruler.errors import MissingToolError, RulerError
from ruler.inputs.pairs import SavedPair
from ruler.inputs.records import CaseRecord
from ruler.inputs.writing import DiskFullError
from ruler.reports.json import to_line
from ruler.results import Result, result_of_error
from ruler.settings import Settings


class ResultLine(NamedTuple):
    """One record of a results file."""

    counted: Counted
    data: bytes


@dataclass(frozen=True, slots=True)
class Work:
    command: Command
    settings: Settings

    def __call__(self, records: list[CaseRecord]) -> list[ResultLine]:
        parsed = [self._parse(record) for record in records]
        results = iter(self._results([pair for pair in parsed if isinstance(pair, SavedPair)]))
        return [
            self._line(each.as_saved(next(results)) if isinstance(each, SavedPair) else each, each)
            for each in parsed
        ]

    def lost(self, record: CaseRecord, cause: str) -> ResultLine:
        return self._line(Result(record.id(), "error", error=cause), self._parse(record))

    def digest(self, record: CaseRecord) -> str:
        """What the result of this record must carry, if it is to be kept on resuming."""
        return self._digest(self._parse(record))

    def _parse(self, record: CaseRecord) -> SavedPair | Result:
        try:
            return record.pair(with_tests=self.command != "align")
        except RulerError as error:
            return Result(record.id(), "error", error=str(error))

    def _results(self, pairs: list[SavedPair]) -> list[Result]:
        """The results of a chunk. An error of the whole is raised, and the cases come back one by one."""
        from ruler import pipeline

        if self.command == "align" and len(pairs) > 1:
            return pipeline.align_many([pair.case for pair in pairs], self.settings)
        return [self._result(pair.case) for pair in pairs]

    def _result(self, case: Case) -> Result:
        from ruler import pipeline

        try:
            result: Result = getattr(pipeline, self.command)(case, self.settings)
        except (MissingToolError, DiskFullError):
            raise  # These stop the batch: an error record would outlast the fault on resuming.
        except RulerError as error:
            return result_of_error(case.id, error)
        return result

    def _line(self, result: Result, parsed: SavedPair | Result) -> ResultLine:
        record = result.to_json() | {"digest": self._digest(parsed)}
        return ResultLine(Counted.of(record), to_line(record).encode())

    def _digest(self, parsed: SavedPair | Result) -> str:
        """A hash of the command and of the case as read, whatever its encoding or its file."""
        if isinstance(parsed, SavedPair):
            case = parsed.case
            sides = [[side.language.name, side.entry, side.code] for side in (case.source, case.target)]
            essence = [self.command, case.id, sides, [test.to_json() for test in case.tests]]
        else:
            essence = [self.command, parsed.id]
        return hashlib.blake2b(json.dumps(essence).encode(), digest_size=8).hexdigest()
