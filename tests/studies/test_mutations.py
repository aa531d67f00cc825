"""The benchmark of mutations takes minutes, so this says sooner when the source has left it behind."""

from importlib import import_module
from pathlib import Path

import pytest

import reliabnb as rb
from benchmarks.mutations import STUDIES


@pytest.mark.parametrize("study", STUDIES)
def test_each_mutation_has_one_place_in_the_source(study):
    for change in import_module(f"benchmarks.mutations.{study}").MUTATIONS:
        source = (Path(rb.__file__).parent / change.file).read_text(encoding="utf-8")
        assert source.count(change.old) == 1, change.what
