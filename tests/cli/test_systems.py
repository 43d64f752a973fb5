"""What differs between operating systems: locks, open files, signals, consoles and paths."""

import contextlib
import os
import subprocess
import sys
import time
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest
from stopping import STOPS, stop, stoppable, stored
from support import endless_graph

import nx_kplex as kp
from nx_kplex import _system
from nx_kplex._cli.main import main
from nx_kplex._kernels.support import machine

pytestmark = [pytest.mark.system, pytest.mark.usefixtures("in_a_folder")]


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None
        time.sleep(0.02)


def saved_count():
    with contextlib.suppress(OSError, ValueError):
        return int(stored().fields["count"], 16)
    return 0


@pytest.mark.parametrize("number", [*STOPS, None])
def test_a_checkpoint_has_one_process_and_outlasts_it(number):
    nx.write_edgelist(endless_graph(), "g.txt", data=False)
    graph = kp.read_graph("g.txt")
    arguments = ["count", "g.txt", "-k", "1", "--checkpoint", "saved"]
    with stoppable(arguments, stderr=subprocess.DEVNULL) as process:
        try:
            wait_for(saved_count, process)
            with pytest.raises(RuntimeError, match="in use"):
                kp.count_maximal_k_plexes(graph, 1, checkpoint="saved", time_limit=0)
        finally:
            stop(process, number) if number else process.kill()
    assert not number or process.returncode == 128 + number
    before = saved_count()
    with pytest.raises(TimeoutError):
        kp.count_maximal_k_plexes(graph, 1, checkpoint="saved", time_limit=0.05)
    assert saved_count() > before > 0


def test_a_listing_that_is_killed_goes_on():
    nx.write_edgelist(nx.gnp_random_graph(50, 0.6, seed=1), "g.txt", data=False)
    arguments = ["list", "g.txt", "-k", "2", "-o"]
    assert main([*arguments, "expected"]) == 0
    killed_midway = """if True:
        import os, sys
        from nx_kplex._engine.checkpoint import file
        from nx_kplex._cli.main import main
        from nx_kplex._output.resumable import HiddenFile
        file.SAVE_EVERY, write = 0, HiddenFile.write
        def fatal(hidden, text):
            write(hidden, text)
            if hidden.length > os.path.getsize("expected") / 2:
                os.kill(os.getpid(), 9)
        HiddenFile.write = fatal
        main(sys.argv[1:])
    """
    resuming = [*arguments, "out", "--checkpoint", "saved"]
    assert abs(subprocess.call([sys.executable, "-c", killed_midway, *resuming])) == 9
    assert stored().fields["output"]["bytes"] > 0
    assert main(resuming) == 0
    assert Path("out").read_bytes() == Path("expected").read_bytes()


@contextlib.contextmanager
def held_open(name):
    """As a spreadsheet holds its file on Windows. Elsewhere, that refusal is imitated."""
    replace = os.replace

    def refusing(source, target):
        if Path(target).name == name:
            raise PermissionError(13, "Access is denied", str(source))
        replace(source, target)

    Path(name).write_text("old")
    with Path(name).open() if os.name == "nt" else mock.patch("os.replace", refusing):
        yield
    assert Path(name).read_text() == "old"


def test_a_result_is_kept_when_the_old_output_is_open_elsewhere():
    with held_open("out.txt"), pytest.raises(PermissionError, match="The result is in") as caught:
        kp.write_groups([[1, 2]], "out.txt")
    (kept,) = set(Path().iterdir()) - {Path("out.txt")}
    assert (kept.read_bytes(), kept.suffix) == (b"1 2\n", ".txt")
    assert kept.name in str(caught.value)


def test_a_listing_with_a_checkpoint_waits_for_the_old_output_to_be_closed(capsys):
    Path("g.txt").write_text("1 2\n")
    arguments = ["list", "g.txt", "-k", "1", "-o", "out", "--checkpoint", "saved"]
    with held_open("out"):
        assert main(arguments) == 1
    assert "Close it and run this again" in capsys.readouterr().err
    assert main(arguments) == 0
    assert Path("out").read_bytes() == b"1 2\n"


def test_a_locked_file_can_be_read_and_renamed():
    with _system.opened(Path("a"), "xb", buffering=0) as file:
        assert _system.lock(file)
        file.write(b"data")
        _system.replace(Path("a"), Path("b"))
        assert _system.is_at(file, Path("b"))
        with _system.opened(Path("b"), "rb") as other:
            assert (_system.lock(other), other.read()) == (False, b"data")
    with pytest.raises(FileExistsError, match="'b'"):
        _system.opened(Path("b"), "xb")


@pytest.mark.parametrize("encoding", ["cp437", "cp1252", "ascii"])
def test_the_command_with_accents_where_the_console_is_not_utf_8(encoding):
    folder = Path("mes données 名")
    folder.mkdir()
    (folder / "é g.csv").write_bytes("from,to\r\nZoë,名\r\n".encode())

    def run(*words):
        settings = os.environ | {"PYTHONIOENCODING": encoding, "PYTHONUTF8": "0"}
        command = [sys.executable, "-m", "nx_kplex", "list", *words, "-k", "1"]
        return subprocess.run(command, env=settings, capture_output=True, check=False)

    assert run(folder / "é g.csv").stdout == "Zoë 名\n".encode()
    assert not run(folder / "é g.csv", "-o", folder / "ö t", "--checkpoint", folder / "ü").stderr
    assert (folder / "ö t").read_bytes() == "Zoë 名\n".encode()
    missing = run(folder / "名.csv")
    assert (missing.returncode, missing.stderr.count(b"\n")) == (1, 1)
    assert rb"\u540d.csv" in missing.stderr


def test_the_null_device_is_not_replaced():
    kp.write_groups([[1, 2]], os.devnull)
    assert (Path(os.devnull).read_bytes(), os.listdir()) == (b"", [])


def test_the_instruction_level_is_what_numpy_finds():
    has = pytest.importorskip("numpy._core._multiarray_umath").__cpu_features__
    assert has["AVX2"] == machine.INSTRUCTION_LEVEL


def test_info_names_the_kind_of_threads(capsys):
    assert main(["info"]) == 0
    assert ("plain threads" in capsys.readouterr().out) != machine.HAS_OPENMP


@pytest.mark.skipif(os.name == "nt", reason="Windows has no fcntl")
@pytest.mark.parametrize("refusal", [None, OSError(45, "Operation not supported")])
def test_on_macos_a_file_is_written_through_to_the_disk(monkeypatch, refusal):
    import fcntl

    monkeypatch.setattr(_system, "sys", mock.Mock(platform="darwin"))
    monkeypatch.setattr(fcntl, "F_FULLFSYNC", 51, raising=False)
    with mock.patch("fcntl.fcntl", side_effect=refusal) as full, mock.patch("os.fsync") as plain:
        kp.write_groups([[1, 2]], "out")
    assert (full.call_args.args[1], plain.called) == (51, refusal is not None)
