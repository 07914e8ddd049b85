"""Chance that is the same in every version of Python, so that a seed's days can be drawn again.

Of `random.Random`, only the seeding and `random()` are promised never to change.
"""

from collections.abc import Iterable, Sequence
from random import Random
from typing import TypeVar

T = TypeVar("T")


class Dice:
    def __init__(self, seed: str) -> None:
        self.random = Random(seed).random

    def chance(self, share: float) -> bool:
        return self.random() < share

    def randrange(self, start: int, end: int) -> int:
        return start + int(self.random() * (end - start))

    def randint(self, least: int, most: int) -> int:
        return least + int(self.random() * (most - least + 1))

    def choice(self, choices: Sequence[T]) -> T:
        return choices[int(self.random() * len(choices))]

    def shuffled(self, items: Iterable[T]) -> list[T]:
        return sorted(items, key=lambda _: self.random())

    def sample(self, items: Iterable[T], most: int) -> list[T]:
        return self.shuffled(items)[:most]
