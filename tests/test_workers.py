"""Work side by side: in threads, in copies of the process, and on one core."""

import json
import os
import signal
import subprocess
import sys
import threading
import time
import warnings
from contextlib import nullcontext

import numpy as np
import pytest

from batten import InputError, _store, _workers
from batten._modal import joint_cache
from batten._workers import Crew, checkpoint, kept_once, side_by_side
from batten.errors import Doubt, quietly, warn
from tests.paths import DATA, ROOT

WAYS = {
    "inline": "workers.cores = lambda: 1",
    "threads": "workers.cores = lambda: 3; workers.Forked.is_safe = staticmethod(lambda: False)",
    "forks": "workers.cores = lambda: 3",
    "now and then": "workers.cores = lambda: 3; import itertools; "
    "workers._idle_cores = itertools.cycle([0, 1, -1, 2, 0]).__next__",
}
IDLE = "workers._idle_cores = lambda: 2"
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked on Linux alone")


def script(way, code):
    return [sys.executable, "-c", f"import batten._workers as workers\n{IDLE}\n{WAYS[way]}\n{code}"]


def printed(way, code, **settings):
    given = os.environ | settings
    run = subprocess.run(script(way, code), cwd=ROOT, env=given, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return json.loads(run.stdout)


@pytest.fixture
def threads(monkeypatch):
    monkeypatch.setattr(_workers, "cores", lambda: 3)
    monkeypatch.setattr(_workers, "_idle_cores", lambda: 2)
    monkeypatch.setattr(_workers.Forked, "is_safe", staticmethod(lambda: False))


@pytest.mark.parametrize("way", WAYS)
def test_results_warnings_and_errors_keep_the_order_of_their_items(way):
    code = """
import json, time, warnings
from batten.errors import Doubt, InputError, warn
def work(n):
    time.sleep(0.05 * (4 - n))
    warn(Doubt("other", f"of {n}"))
    if n > 1:
        raise InputError(f"no {n}", ("blade", n))
    return n * n
found = []
with warnings.catch_warnings(record=True) as caught:
    try:
        workers.side_by_side(work, range(4), take=lambda _, value: found.append(value))
    except InputError as error:
        print(json.dumps([found, [str(w.message) for w in caught], str(error)]))
"""
    assert printed(way, code) == [[0, 1], ["of 0", "of 1", "of 2"], "blade 3: no 2"]


@on_linux
def test_a_copy_sends_its_messages_and_one_that_is_lost_is_made_up_for():
    code = """
import json, logging, os, warnings
warnings.showwarning = lambda message, *_: lines.append(str(message))
first, lines = os.getpid(), []
handler = logging.Handler()
handler.emit = lambda record: lines.append(record.getMessage())
logging.getLogger("batten").addHandler(handler)
def work(kind):
    if kind == "killed" and os.getpid() != first:
        os.kill(os.getpid(), 9)
    if kind == "plain":
        logging.getLogger("batten").warning("said by %s", "a copy")
        warnings.warn("warned by it", RuntimeWarning)
    return os.getpid() == first, (lambda: 0) if kind == "unsendable" else None
kinds = ["plain", "killed", "unsendable", "last"]
ran_here = [here for here, _ in workers.side_by_side(work, kinds)]
print(json.dumps([ran_here, lines]))
"""
    assert printed("forks", code) == [[False, True, True, True], ["said by a copy", "warned by it"]]


@on_linux
def test_a_script_is_forked_though_blas_has_threads_and_it_gets_them_back():
    code = """
import json, os, numpy, threadpoolctl
def threads():
    assert (numpy.ones((600, 600)) @ numpy.ones((600, 600)) == 600).all()
    return max(pool["num_threads"] for pool in threadpoolctl.threadpool_info())
before, rounds = threads(), []
for _ in range(2):
    pids = workers.side_by_side(lambda _: os.getpid(), range(2))
    rounds.append([pids[0] == os.getpid(), threads() == before])
print(json.dumps(rounds))
"""
    assert printed("forks", code, OPENBLAS_NUM_THREADS="2") == [[False, True]] * 2


def test_a_busy_machine_gets_no_more_jobs_until_a_core_is_free(threads, monkeypatch):
    idle = [0]
    monkeypatch.setattr(_workers, "_idle_cores", lambda: idle[0])

    def work(item):
        idle[0] = 2 * (item > 0)
        return threading.current_thread() is threading.main_thread()

    assert side_by_side(work, range(5)) == [True, True, False, False, True]


@pytest.mark.parametrize("idle", [0, 1])
def test_work_that_is_offered_needs_an_idle_core(threads, monkeypatch, idle):
    monkeypatch.setattr(_workers, "_idle_cores", lambda: idle)
    with Crew() as crew:
        runner = crew.offer(threading.current_thread).result()
    assert (runner is threading.main_thread()) == (not idle)


@on_linux
def test_a_process_counts_its_own_busy_copies_and_no_others():
    code = """
import json, time
def spin():
    while True:
        pass
def settled(wanted):
    end = time.monotonic() + 30
    while workers.Forked.at_work() != wanted and time.monotonic() < end:
        time.sleep(0.01)
    return workers.Forked.at_work()
with workers.Crew() as crew:
    crew.start(spin), crew.start(spin, urgent=False), crew.start(lambda: time.sleep(300))
    counts = [settled(2), crew.start(workers.Forked.at_work).result()]
print(json.dumps([*counts, workers.Forked.at_work()]))
"""
    assert printed("forks", code) == [2, 0, 0]


def test_a_process_with_another_thread_is_not_forked():
    stop = threading.Event()
    threading.Thread(target=stop.wait).start()
    try:
        assert not _workers.Forked.is_safe()
    finally:
        stop.set()


def test_a_quiet_job_does_not_silence_another(threads):
    both = threading.Barrier(2, timeout=30)

    def work(quiet):
        with quietly() if quiet else nullcontext():
            both.wait()
            warn(Doubt("other", f"quiet: {quiet}"))
            both.wait()

    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        side_by_side(work, [True, False])
    assert [str(each.message) for each in caught] == ["quiet: False"]


def test_an_error_drops_the_jobs_within_jobs(threads):
    before, running = threading.active_count(), threading.Barrier(3, timeout=30)

    def endless(_):
        running.wait()
        while True:
            checkpoint()
            time.sleep(0.01)

    def fail():
        with Crew() as crew:
            crew.start(lambda: side_by_side(endless, range(2)))
            running.wait()
            raise InputError("stop")

    with pytest.raises(InputError, match="stop"):
        fail()
    for thread in threading.enumerate()[before:]:
        thread.join(30)
    assert threading.active_count() == before


def test_costly_work_is_done_once_by_two_threads(threads, monkeypatch, tmp_path):
    for module in (_store, joint_cache):
        monkeypatch.setattr(module, "cache_folder", lambda: tmp_path)
    calls = []

    def find(name):
        calls.append(name)
        time.sleep(0.2)
        return [np.arange(3)]

    assert len(side_by_side(kept_once(1)(find), ["memory"] * 2)) == 2
    assert calls == ["memory"]
    if os.name == "posix":
        found = side_by_side(lambda key: joint_cache.kept(key, lambda: find(key)), ["disk"] * 2)
        assert [arrays[0].tolist() for arrays in found] == [[0, 1, 2]] * 2
        assert calls == ["memory", "disk"]


STUDY = f"""
import json, warnings, batten
warnings.simplefilter("ignore")
case = batten.load({str(DATA / "cloth" / "sound.toml")!r})
"""


def test_the_answer_is_the_same_on_any_number_of_cores():
    code = (
        STUDY
        + """
brief = {"max_deviation": 3e-4, "solid": False, "cures": False, "advice": False}
study = batten.design(case, "2-4", thorough=False, **brief)
print(json.dumps([study.to_dict(), batten.speed_sweep(case, steps=14).to_dict()]))
"""
    )
    alone, *others = (printed(way, code) for way in WAYS)
    assert others == [alone] * 3


@pytest.mark.parametrize("moment", ["Litter()", "llvmlite.binding.parse_assembly(Text())"])
def test_ctrl_c_in_a_finaliser_or_in_llvm_ends_the_command_afterwards(moment):
    code = f"""
import llvmlite.binding, signal
from batten._cli import main
class Litter:
    def __del__(self):
        signal.raise_signal(signal.SIGINT)
class Text(str):
    def encode(self, *_):
        signal.raise_signal(signal.SIGINT)
        return b""
start = workers.Crew.start
def interrupted(*arguments, **options):
    workers.Crew.start = start
    {moment}
    print("whole", flush=True)
    return start(*arguments, **options)
workers.Crew.start = interrupted
main(["design", {str(DATA / "cloth" / "sound.toml")!r}])
"""
    run = subprocess.run(script("forks", code), cwd=ROOT, capture_output=True, text=True)
    assert (run.returncode, run.stdout[:5]) == (130, "whole")
    assert "Traceback" not in run.stderr


@on_linux
@pytest.mark.parametrize("way", ["threads", "forks"])
def test_ctrl_c_leaves_nothing_running(way, tmp_path):
    code = f"""
import os
from batten._cli import main
start = workers.Crew.start
def told(*arguments, **options):
    job = start(*arguments, **options)
    print("started", flush=True)
    return job
workers.Crew.start = told
case, page = {str(DATA / "cloth" / "sound.toml")!r}, {str(tmp_path / "page.html")!r}
main(["report", case, "-o", page, "--set", "design.max_deviation=0.3 mm"])
"""
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen(script(way, code), cwd=ROOT, start_new_session=True, **pipes) as run:
        assert [run.stdout.readline() for _ in range(4)] == ["started\n"] * 4
        os.killpg(run.pid, signal.SIGINT)
        errors = run.communicate(timeout=120)[1]  # The pipes close when the last process ends.
    assert run.returncode == 130
    assert "Traceback" not in errors
    assert not list(tmp_path.iterdir())
