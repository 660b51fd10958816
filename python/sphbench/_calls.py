"""How the library is called: with errors in Python's terms, and without deafness to Ctrl-C."""

from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import contextmanager
from typing import TypeVar

from . import _core
from ._options import with_keywords

T = TypeVar("T")


class BadInput(ValueError):
    """A name, a shape, a file or a value is at fault. The message names it."""

    __module__ = "sphbench"


class BlewUp(RuntimeError):
    """The simulation went unstable. The message names the step and the cause."""

    __module__ = "sphbench"


@contextmanager
def public_errors() -> Iterator[None]:
    try:
        yield
    except _core.BadInput as error:
        raise BadInput(with_keywords(str(error))) from None
    except _core.BlewUp as error:
        raise BlewUp(with_keywords(str(error))) from None


def interruptibly(work: Callable[[_core.Stop], T]) -> T:
    """Works on another thread, so that this one hears Ctrl-C at once.

    Abandoned work goes on until it next looks at its Stop, so it must change nothing that it shares.
    """
    stop = _core.Stop()
    worker = ThreadPoolExecutor(1, thread_name_prefix="sphbench")
    try:
        future = worker.submit(work, stop)
        # A signal that another thread receives would not end a wait without a timeout.
        while not wait([future], timeout=0.1).done:
            pass
    except BaseException:
        stop.request()
        worker.shutdown(wait=False)
        raise
    worker.shutdown()
    with public_errors():
        return future.result()
