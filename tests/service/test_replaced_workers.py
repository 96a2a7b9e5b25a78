"""Work that was meant for a worker that has gone is done by the one that replaces it."""

import pytest

from service.config import Config
from service.execution.tasks import submit_task, unqueued
from service.execution.workers import Workers
from tests.support import wait_until


@pytest.fixture
def workers(tmp_path):
    workers = Workers(Config(data_dir=tmp_path, workers=1), processes=False)
    yield workers
    workers.close()


def test_a_task_sent_to_the_last_worker_as_it_left_goes_to_the_next(workers):
    client = workers.client()
    cluster, departed = client.cluster, workers.threads()
    cluster.scale(0)
    wait_until(lambda: not cluster.scheduler.workers)
    task = submit_task(client, abs, -3, **unqueued(departed))
    wait_until(lambda: cluster.scheduler.unrunnable)
    cluster.scale(1)
    assert task.result(20) == 3


def test_a_connection_that_mended_itself_is_made_afresh(workers):
    first = workers.client()
    stream = first.scheduler_comm
    first.loop.add_callback(stream.comm.abort)
    wait_until(lambda: first.scheduler_comm not in (None, stream) and first.status == "running")
    second = workers.client()
    assert second is not first and submit_task(second, abs, -3).result(20) == 3
