"""Sharing generated days among processes, each with an implementation of its own.

A day follows from the seed and its number, and days come back in order, so the result is the same
for any number of jobs.
"""

import multiprocessing
import signal
from collections.abc import Iterable, Iterator
from contextlib import suppress
from multiprocessing.connection import Connection as Pipe

from msgspec import Struct

from crosscert.adapters.connection import Connection
from crosscert.certify.days import PlayedDay, day_id, play_day
from crosscert.certify.target import Target
from crosscert.contract.conditions import Conditions
from crosscert.contract.errors import UsageError
from crosscert.rulebooks import Rulebook, load_rulebook

Played = tuple[PlayedDay, bytes]


class Assignment(Struct, kw_only=True):
    """All that another process needs to play a share of a run."""

    rulebook: str
    conditions: Conditions
    target: Target
    overrides: dict[str, str]
    readings: dict[str, str]
    declared: dict[str, str] | None
    features: list[str]

    def book(self) -> Rulebook:
        return load_rulebook(self.rulebook).under(self.conditions)

    def connect(self) -> Connection:
        connection = self.target.connect(self.book(), self.overrides)
        connection.declared = self.declared
        return connection


def play_days(
    assignment: Assignment, seed: int, count: int, connection: Connection, jobs: int
) -> Iterator[Played]:
    """Each day with its transcript, until the kit gives up on an implementation."""
    if jobs == 1:
        yield from _play(assignment, seed, count, range(count), connection)
        return
    connection.close()
    context, workers = multiprocessing.get_context("spawn"), []
    try:
        for job in range(jobs):
            ours, theirs = context.Pipe(duplex=False)
            share = (assignment, seed, count, range(job, count, jobs), theirs)
            workers.append((context.Process(target=_work, args=share), ours))
            workers[-1][0].start()
            theirs.close()
        for index in range(count + jobs):  # each ends with what it heard on standard error
            try:
                message = workers[index % jobs][1].recv()
            except EOFError:
                return
            if isinstance(message, UsageError):
                raise message
            if isinstance(message, str):
                connection.stderr += message
                if index < count:
                    return
            else:
                yield message
    finally:
        for process, pipe in workers:
            pipe.close()
            process.terminate()
            process.join()


def _play(
    assignment: Assignment, seed: int, count: int, share: Iterable[int], connection: Connection
) -> Iterator[Played]:
    rulebook, readings = assignment.book(), assignment.readings
    assert rulebook.days is not None
    draw = rulebook.days.drawer(readings, seed, count)
    for index in share:
        day, transcript = play_day(day_id(index), draw(index), rulebook, readings, connection)
        yield day, transcript.encode()
        if connection.gave_up:
            return


def _work(assignment: Assignment, seed: int, count: int, share: range, pipe: Pipe) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the run decides when to stop, and says so
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    connection = assignment.connect()
    with suppress(KeyboardInterrupt, BrokenPipeError):
        try:
            for played in _play(assignment, seed, count, share, connection):
                pipe.send(played)
            connection.close()
            pipe.send(connection.stderr)
        except UsageError as error:
            pipe.send(error)
        finally:
            signal.signal(signal.SIGTERM, signal.SIG_IGN)
            connection.close(patiently=False)
