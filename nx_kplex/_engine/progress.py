"""The progress bar."""

from __future__ import annotations

import contextlib
import warnings
from collections.abc import Callable, Iterator

Report = Callable[[float, str], None]
_FORMAT = "{percentage:3.0f}%|{bar}| {elapsed}<{remaining}{postfix}"


@contextlib.contextmanager
def progress_bar(shown: bool) -> Iterator[Report]:
    """Gives a function that takes the share of the work done and a word on the results."""
    if not shown:
        yield lambda share, status: None
        return
    with warnings.catch_warnings():
        # In a notebook without ipywidgets, tqdm warns and then draws a perfectly good text bar.
        warnings.simplefilter("ignore")
        from tqdm.auto import tqdm

    with tqdm(total=1.0, bar_format=_FORMAT, miniters=0, smoothing=0) as bar:

        def report(share: float, status: str) -> None:
            bar.set_postfix_str(status, refresh=False)
            bar.update(max(0.0, min(share, 1.0) - bar.n))

        yield report
