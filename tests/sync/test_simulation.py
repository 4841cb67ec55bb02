"""Seeded histories of edits and syncs in each configuration of formats.

FOCAL_SEEDS=0:1000 runs the long simulation; simulation/run.py does so with a summary.
"""

import os

import pytest
from simulation.history import CONFIGURATIONS, play

SEEDS = range(*map(int, os.environ.get("FOCAL_SEEDS", "0:3").split(":")))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("configuration", CONFIGURATIONS)
def test_a_history_loses_and_invents_nothing(configuration, seed):
    faults, _ = play(configuration, seed)
    assert not faults, f"replay: simulation/run.py --seeds {seed} --keep FOLDER {configuration}"
