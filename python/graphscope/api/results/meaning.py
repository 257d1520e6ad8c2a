"""What a result's values stand for, which decides how they are shown."""

from __future__ import annotations

from enum import Enum, auto


class Meaning(Enum):
    SCORES = auto()  # listed highest first
    DISTANCES = auto()  # listed nearest first
    GROUPS = auto()  # listed and plotted by size
    TURNS = auto()  # listed from 1 upwards, and then those with 0, which had none
    OTHER = auto()  # listed in the order of its rows
