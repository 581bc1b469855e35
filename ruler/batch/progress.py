"""A progress bar on standard error, where that is a terminal."""

from __future__ import annotations

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress

from ruler.errors import RulerError


@contextmanager
def progress(
    title: str, count: Callable[[], int | None], done: int = 0, shown: bool = True
) -> Iterator[Callable[[], None]]:
    """Gives the function to call after each case. `count` finds their number, while the work goes on."""
    if not (shown and sys.stderr.isatty()):
        yield lambda: None
        return
    from rich import progress as bars
    from rich.console import Console
    from rich.text import Text

    class RateColumn(bars.ProgressColumn):
        def render(self, task: bars.Task) -> Text:
            return Text(f"{task.speed or 0:,.1f}/s")

    columns = (
        title,
        bars.BarColumn(),
        bars.MofNCompleteColumn(),
        RateColumn(),
        bars.TimeRemainingColumn(),
        "left",
    )
    bar = bars.Progress(
        *columns,
        console=Console(stderr=True),
        transient=True,
        refresh_per_second=4,
        speed_estimate_period=120,
    )
    task = bar.add_task(title, total=None, completed=done)

    def find_total() -> None:
        with suppress(RulerError):  # The batch meets the same fault, and reports it.
            bar.update(task, total=count())

    threading.Thread(target=find_total, daemon=True).start()
    with bar:
        yield lambda: bar.advance(task)
