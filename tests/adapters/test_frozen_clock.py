"""However a Python engine gets at the time, it sees the scenario's."""

import json
import subprocess
import sys
from datetime import datetime

ENGINE = """
import queue, threading, time
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from datetime import datetime

import msgspec


@dataclass
class Stamp:
    at: datetime = field(default_factory=datetime.now)


class Typed(msgspec.Struct):
    at: datetime


class Engine:
    def handle(self, request, clock=time.time):
        seen = [clock(), Stamp().at.timestamp(), time.time_ns() // 10**6 / 1000]
        thread = threading.Thread(target=lambda: seen.append(time.time()))
        thread.start()
        thread.join()
        with ThreadPoolExecutor() as pool:
            seen.append(pool.submit(datetime.now).result().timestamp())
        seen.append(msgspec.convert(request, Typed).at.timestamp())
        try:
            queue.Queue().get(timeout=0.001)  # it would wait for ever on a frozen clock
        except queue.Empty:
            return {"seen": seen}
"""


def test_clocks_bound_at_import_and_read_in_threads_show_the_time_of_the_request(tmp_path):
    (tmp_path / "engine.py").write_text(ENGINE)
    times = [f"2008-12-03T16:00:00.{ms:03d}-05:00" for ms in range(20)]
    done = subprocess.run(
        [sys.executable, "-m", "crosscert.host", "class", "engine:Engine"],
        input="".join(json.dumps({"seq": 1, "at": at}) + "\n" for at in times),
        cwd=tmp_path,
        capture_output=True,
        text=True,
        timeout=120,
        check=True,
    )
    seen = [json.loads(line)["seen"] for line in done.stdout.splitlines()]
    assert seen == [[datetime.fromisoformat(at).timestamp()] * 6 for at in times]
