"""A cluster of this process's own, which loses its workers."""

import pytest
from distributed import LocalCluster

from thinres.errors import ThinresError
from thinres.runtime import scheduling


def test_a_cluster_that_loses_every_worker_says_so_and_stops(monkeypatch):
    monkeypatch.setattr(scheduling, "WORKER_TIMEOUT_S", 0.2)
    monkeypatch.setattr(scheduling, "_POLL_S", 0.05)
    finished, said = [], []

    def work(part):
        import time

        time.sleep(0.1)

    with LocalCluster(
        n_workers=1,
        threads_per_worker=1,
        processes=False,
        dashboard_address=None,
        host="127.0.0.1",
        protocol="tcp",
    ) as cluster:

        def lose_workers(part):
            finished.append(part)
            cluster.scale(0)

        scheduler = scheduling.Scheduler(address=cluster.scheduler_address)
        with pytest.raises(ThinresError, match=r"no workers.*finished blocks are kept"):
            scheduler.map(work, range(600), lose_workers, said.append)
    assert finished and said == ["The cluster has no workers. Waiting up to 0.2 s for one."]
