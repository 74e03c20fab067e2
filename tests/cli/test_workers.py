"""Jobs are functions of the standard library, since a spawned worker cannot import this file."""

import io
import multiprocessing
import operator
import os
import sys
import time
from contextlib import closing
from functools import partial

import pytest

from proofs.runtime import workers
from proofs.runtime.workers import Pool, Stopped, run_jobs


def run(*jobs, seconds=60, **options):
    return list(run_jobs(operator.call, jobs, seconds=seconds, **options))


def test_results_keep_their_order():
    results = run(partial(time.sleep, 0.3), *(partial(abs, -i) for i in range(5)), workers=2)
    assert results == [None, 0, 1, 2, 3, 4]
    assert not multiprocessing.active_children()


def test_a_job_that_cannot_be_interrupted_is_killed_and_keeps_its_interim_result():
    stuck = partial(list, map(operator.call, [partial(workers.post, "so far"), partial(pow, 9, 9**9)]))
    stopped, after = run(stuck, partial(abs, -1), seconds=0.5, workers=1)
    assert (stopped, after) == (Stopped("time", "time ran out", "so far"), 1)


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the limit")
def test_memory_is_limited():
    stopped, after = run(partial(bytearray, 2**30), partial(abs, -1), memory=2**29, workers=1)
    assert (stopped.cause, after) == ("memory", 1)


def test_an_exception_or_a_death_costs_one_job():
    raised, died, after = run(partial(int, "x"), partial(os._exit, 7), partial(abs, -1), workers=1)
    assert (raised.cause, died.cause, after) == ("error", "error", 1)
    assert raised.message.startswith("ValueError")
    assert "status 7" in died.message


def test_workers_print_nothing(capfd):
    assert run(partial(os.write, 1, b"noise")) == [5]
    assert capfd.readouterr() == ("", "")


def test_closing_early_ends_the_workers():
    results = run_jobs(time.sleep, [0, 600, 600], seconds=None, workers=2)
    next(results)
    results.close()
    assert not multiprocessing.active_children()


@pytest.mark.parametrize("terminal", [True, False])
def test_only_a_terminal_gets_a_progress_bar(monkeypatch, terminal):
    screen = io.StringIO()
    screen.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stderr", screen)
    run(int, int, progress="claim", workers=1)
    assert ("1/2" in screen.getvalue()) == terminal


def test_a_pool_keeps_its_workers_from_one_run_to_the_next():
    with closing(Pool(operator.call, seconds=60, workers=1)) as pool:
        [first], [second] = list(pool.run([os.getpid])), list(pool.run(iter([os.getpid])))
    assert first == second != os.getpid()
    assert not multiprocessing.active_children()


@pytest.mark.parametrize(("size", "started"), [(1, 0), (2, 1)])
def test_jobs_begin_while_later_ones_are_made_and_the_maker_counts_as_a_worker(size, started):
    seen = []

    def jobs():
        yield from (partial(abs, -i) for i in range(3))
        seen.append(len(multiprocessing.active_children()))

    with closing(Pool(operator.call, seconds=60, workers=size)) as pool:
        assert list(pool.run(jobs())) == [0, 1, 2]
    assert seen == [started]
