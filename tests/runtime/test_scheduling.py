"""A cluster of the test's own, which loses its only worker."""

import os
import subprocess
import sys

import pytest
from distributed import Client, LocalCluster

from thinres.errors import ThinresError
from thinres.runtime import scheduling


@pytest.fixture
def scheduler(monkeypatch):
    """One worker, in a process that nothing restarts."""
    monkeypatch.setattr(scheduling, "WORKER_TIMEOUT_S", 0.2)
    monkeypatch.setattr(scheduling, "_POLL_S", 0.05)
    with LocalCluster(
        n_workers=0, processes=False, dashboard_address=None, host="127.0.0.1", protocol="tcp"
    ) as cluster:
        address = cluster.scheduler_address
        options = "--no-nanny", "--no-dashboard", "--nthreads=1", "--host=127.0.0.1"
        worker = subprocess.Popen([sys.executable, "-m", "dask", "worker", address, *options])
        try:
            with Client(address, set_as_default=False) as client:
                client.wait_for_workers(1, timeout=120)
            yield scheduling.Scheduler(address=address)
        finally:
            worker.kill()
            worker.wait()


@pytest.mark.parametrize("moment", ["working", "sending its result"])
def test_a_cluster_that_loses_every_worker_says_so_and_stops(scheduler, moment):
    class FatalToSend:
        def __reduce__(self):
            os._exit(1)

    def work(part):
        return os._exit(1) if moment == "working" else FatalToSend()

    assert scheduler.map(abs, [-3, 1, -2]) == [3, 1, 2]
    finished, said = [], []
    with pytest.raises(ThinresError, match=r"no workers.*finished blocks are kept"):
        scheduler.map(work, [0], finished.append, said.append)
    assert not finished
    assert said == ["The cluster has no workers. Waiting up to 0.2 s for one."]
