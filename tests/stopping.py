"""Ways to stop a search that has a checkpoint, and to change how the next run searches."""

import contextlib
import functools
import itertools
import math
import os
import signal
import subprocess
import sys
from pathlib import Path
from unittest import mock

from hypothesis import strategies as st
from support import shortcuts_forced

from nx_kplex._engine.checkpoint import encoding
from nx_kplex._engine.checkpoint import file as checkpoints
from nx_kplex._engine.threads import ThreadRunner
from nx_kplex._plexes import searches

STOPS = [signal.SIGBREAK] if os.name == "nt" else [signal.SIGINT, signal.SIGHUP, signal.SIGTERM]
_SET_HANDLER = signal.signal


# Wine cannot send Ctrl-Break to another process, so on Windows a line of input raises it inside.
_RELAY = """if True:
    import os, signal, sys, threading
    from nx_kplex._cli.main import main
    import nx_kplex._cli.commands
    relay = lambda: os.read(0, 1) and signal.raise_signal(signal.SIGBREAK)
    threading.Thread(target=relay, daemon=True).start()
    sys.exit(main())"""


def stoppable(arguments, **options):
    """The command, in a process that `stop` can reach."""
    if os.name == "nt":
        command = [sys.executable, "-c", _RELAY, *arguments]
        return subprocess.Popen(command, stdin=subprocess.PIPE, **options)
    # Under nohup the command would inherit an ignored SIGHUP.
    options["preexec_fn"] = lambda: [_SET_HANDLER(number, signal.SIG_DFL) for number in STOPS]
    return subprocess.Popen([sys.executable, "-m", "nx_kplex", *arguments], **options)


def stop(process, number):
    if os.name == "nt":
        os.write(process.stdin.fileno(), b"\n")
    else:
        process.send_signal(number)


def stored(path="saved"):
    return encoding.decoded(Path(path).read_bytes())


def saving_always():
    return mock.patch.object(checkpoints, "SAVE_EVERY", 0)


@contextlib.contextmanager
def stopped_after(rounds):
    """Ctrl-C in the round after these, whose work must be lost. None lets the search end."""
    batches, taken = ThreadRunner.batches, itertools.count()

    def interrupted(run, *limits, **more):
        for records in batches(run, *limits, **more):
            if next(taken) == rounds:
                raise KeyboardInterrupt
            yield records

    with (
        mock.patch.object(ThreadRunner, "batches", interrupted),
        mock.patch.object(checkpoints, "NOTING_SHARE", math.inf),
        contextlib.suppress(KeyboardInterrupt),
    ):
        yield


@contextlib.contextmanager
def _cut(shortcuts, place_far):
    usual = searches.maximal_query

    def query(*arguments, **fields):
        found = usual(*arguments, **fields)
        return found._replace(seeding=found.seeding._replace(place_far=place_far))

    with (
        shortcuts_forced() if shortcuts else contextlib.nullcontext(),
        mock.patch.object(searches, "maximal_query", query),
    ):
        yield


def cutting_seeds():
    """Context managers that reduce, fold and place nodes as another release might."""
    return st.builds(functools.partial, st.just(_cut), st.booleans(), st.sampled_from([0, 0, 99]))


@contextlib.contextmanager
def child(function):
    """A forked process, which starts at once. Gives a function that ends it and returns how."""
    if (process := os.fork()) == 0:
        status = 99
        try:
            status = function() or 0
        finally:
            os._exit(status)
    ended = []

    def end(number=0):
        if not ended:
            os.kill(process, number)
            ended.append(os.waitstatus_to_exitcode(os.waitpid(process, 0)[1]))
        return ended[0]

    try:
        yield end
    finally:
        end(signal.SIGKILL)


def killed_after(calls, function):
    """Runs `function` in a forked process, which gets SIGKILL after this many calls and returns.

    Calls of compiled functions count, so it can die between any two writes to a file. Returns the
    exit status.
    """

    def counted():
        left = itertools.count(calls, -1)
        sys.setprofile(lambda *event: next(left) or os.kill(os.getpid(), signal.SIGKILL))
        return function()

    with child(counted) as end:
        return end()
