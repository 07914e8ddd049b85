"""The kit shares a processor with its own child only while they talk."""

import os
import sys

import pytest

from crosscert.adapters.process import Process

ECHO = [sys.executable, "-u", "-c", "import sys\nfor line in sys.stdin: print(line, end='')"]


@pytest.mark.parametrize("share_core", [True, False])
def test_the_confinement_is_asked_for_and_ends_with_the_child(share_core):
    allowed = os.sched_getaffinity(0)
    child = Process(ECHO, share_core=share_core)
    for _ in range(3):
        assert child.exchange(b"{}", 30, 100) == b"{}"
    during = os.sched_getaffinity(0), os.sched_getaffinity(child.pid)
    child.close(patiently=True)
    assert during[0] == during[1]
    assert len(during[0]) == (1 if share_core else len(allowed))
    assert os.sched_getaffinity(0) == allowed
