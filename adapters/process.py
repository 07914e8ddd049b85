"""An implementation in a child process, on its standard input and output.

The child leads a process group of its own, so closing also ends whatever it started.
"""

import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from contextlib import suppress
from io import BufferedReader
from threading import Thread
from typing import cast

from crosscert.adapters.transport import BOM, MAX_REPLY_BYTES, Courier, too_long
from crosscert.contract.errors import AdapterError, UsageError

STDERR_KEPT = 64 * 2**10
GRACE = 2.0  # seconds to exit after the end of input
# Taken at import, before a run changes it for pytest's sake.
ENVIRONMENT = dict(os.environ)


def split_command(command: str) -> list[str]:
    try:
        words = shlex.split(command, posix=sys.platform != "win32")
    except ValueError as error:
        raise UsageError(f"cannot read the command {command!r}: {error}") from None
    if not words:
        raise UsageError("the command is empty")
    return [word.strip('"') for word in words] if sys.platform == "win32" else words


class Process:
    def __init__(self, argv: Sequence[str], *, usage_exit: int | None = None) -> None:
        """A child that exits with `usage_exit` is saying that it was wrongly invoked."""
        try:
            self._child = subprocess.Popen(
                argv,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.PIPE,
                env=ENVIRONMENT,
                start_new_session=True,
            )
        except (OSError, ValueError) as error:
            raise UsageError(
                f"cannot start {argv[0]!r}: {getattr(error, 'strerror', error)}",
                "The command is run without a shell. For pipes or variables, use sh -c '...'.",
            ) from None
        self._usage_exit = usage_exit
        self._stderr = b""
        self._drain = Thread(target=self._keep_stderr, daemon=True)
        self._drain.start()
        self._courier = Courier(self._call)

    def exchange(self, request: bytes, timeout: float) -> bytes:
        hint = "Flush standard output after every reply. If it is only slow, raise --timeout."
        reply = self._courier.ask(request, timeout, hint)
        if not reply:
            raise self._gone()
        return reply

    def close(self, *, patiently: bool) -> str:
        assert self._child.stdin is not None
        try:
            if patiently and self._courier.dismiss(GRACE):
                with suppress(OSError, subprocess.TimeoutExpired):
                    self._child.stdin.close()
                    self._child.wait(GRACE)
        finally:
            self._kill()
        self._drain.join(1)
        # Closing a pipe that a thread still reads would wait for that thread.
        if self._courier.dismiss(1) and not self._drain.is_alive():
            for pipe in (self._child.stdin, self._child.stdout, self._child.stderr):
                with suppress(OSError):
                    cast(BufferedReader, pipe).close()
        return self._stderr.decode(errors="replace")

    def _kill(self) -> None:
        if sys.platform == "win32":
            tree = ["taskkill", "/F", "/T", "/PID", str(self._child.pid)]
            subprocess.run(tree, capture_output=True, check=False)
        else:
            with suppress(ProcessLookupError, PermissionError):
                os.killpg(self._child.pid, signal.SIGKILL)
        self._child.kill()
        self._child.wait()

    def _call(self, request: bytes) -> bytes:
        """The next line that is not blank, or nothing if the child has gone."""
        assert self._child.stdin is not None
        assert self._child.stdout is not None
        with suppress(OSError):  # what it wrote before closing its input may say why
            self._child.stdin.write(request + b"\n")
            self._child.stdin.flush()
        room = MAX_REPLY_BYTES
        while line := self._child.stdout.readline(room):
            room -= len(line)
            if not room:
                raise too_long()
            if line := line.removeprefix(BOM).strip():
                break
        return line

    def _keep_stderr(self) -> None:
        stderr = cast(BufferedReader, self._child.stderr)
        while chunk := stderr.read1(STDERR_KEPT):
            self._stderr = (self._stderr + chunk)[-STDERR_KEPT:]

    def _gone(self) -> AdapterError | UsageError:
        try:
            code = self._child.wait(1)
        except subprocess.TimeoutExpired:
            return AdapterError("the implementation closed its standard output")
        if code == self._usage_exit:
            self._drain.join(1)
            lines = self._stderr.decode(errors="replace").splitlines()
            return UsageError(*lines[-2:] or ["the implementation could not be loaded"])
        how = f"was killed by signal {-code}" if code < 0 else f"exited with status {code}"
        return AdapterError(
            f"the implementation {how}", "Look for the reason in its standard error."
        )
