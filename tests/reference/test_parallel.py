import os
import subprocess
import sys
import time
from functools import partial

import psutil
import pytest

import mechexam
from reference import parallel
from reference.errors import Refusal
from tests.exams import CORE, ROOT, exam_text, write


def where():
    return lambda item: (item, os.getpid())


def slowly():
    return lambda item: time.sleep(0.3) or os.getpid()


def refusing():
    def work(item):
        raise Refusal("no.", f"item {item}")

    return work


@pytest.fixture
def two_cores(monkeypatch):
    monkeypatch.setattr(parallel, "cores", lambda: 2)
    monkeypatch.delenv("MECHEXAM_WORKERS", raising=False)


@pytest.mark.parametrize(("workers", "is_here"), [("spawn", False), ("none", True)])
def test_outcomes_come_in_order(monkeypatch, workers, is_here):
    monkeypatch.setenv("MECHEXAM_WORKERS", workers)
    with parallel.in_parallel(where, range(9)) as outcomes:
        assert [(item, pid == os.getpid()) for item, pid in outcomes] == [(item, is_here) for item in range(9)]


def test_without_fork_a_long_job_goes_to_workers_and_a_short_one_stays(two_cores, monkeypatch):
    monkeypatch.delattr(os, "fork", raising=False)
    with parallel.in_parallel(slowly, range(8)) as outcomes:
        assert [pid == os.getpid() for pid in outcomes] == [True] + [False] * 7
    with parallel.in_parallel(where, range(2)) as outcomes:
        assert {pid for _, pid in outcomes} == {os.getpid()}


def test_a_worker_s_refusal_arrives_whole(monkeypatch):
    monkeypatch.setenv("MECHEXAM_WORKERS", "spawn")
    with pytest.raises(Refusal, match="item 0: no"), parallel.in_parallel(refusing, range(3)) as outcomes:
        list(outcomes)


@pytest.mark.parametrize("workers", ["", "spawn"])
def test_workers_end_when_their_parent_is_killed(workers):
    program = """
from reference import parallel
from tests.reference.test_parallel import slowly
parallel.cores = lambda: 2
with parallel.in_parallel(slowly, range(1000)) as outcomes:
    for pid in outcomes:
        print(pid, flush=True)
"""
    environment = os.environ | {"MECHEXAM_WORKERS": workers}
    with subprocess.Popen([sys.executable, "-c", program], cwd=ROOT, env=environment, stdout=subprocess.PIPE) as parent:
        worker = psutil.Process(next(pid for pid in map(int, parent.stdout) if pid != parent.pid))
        parent.kill()
    for _ in range(600):
        try:
            if worker.status() == psutil.STATUS_ZOMBIE:
                return
        except psutil.NoSuchProcess:
            return
        time.sleep(0.1)
    worker.kill()
    pytest.fail("the worker is still running")


def test_spawned_workers_build_the_same_files(tmp_path, monkeypatch):
    exam = write(tmp_path / "exam.toml", exam_text(CORE[1:]))
    for workers in ("spawn", "none"):
        monkeypatch.setenv("MECHEXAM_WORKERS", workers)
        mechexam.build(exam, tmp_path / workers, variants=20, formats=["latex", "moodle", "html"])
    for path in (tmp_path / "none").iterdir():
        assert path.read_bytes() == (tmp_path / "spawn" / path.name).read_bytes()


@pytest.mark.parametrize("items", [[], [-1], [-1, -2, -3]])
def test_what_is_done_meanwhile_is_done_once(items):
    calls = []
    with parallel.in_parallel(partial(partial, abs), items, meanwhile=lambda: calls.append("done")) as outcomes:
        assert list(outcomes) == [-item for item in items]
    assert calls == ["done"]
