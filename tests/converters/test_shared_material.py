"""The public samples and the conformance file, where they lie beside the project."""

import pytest
from command import SHARED, output, samples

CONFORMANCE = SHARED / "conformance" / "combinators.fcl"


def name_of(value):
    return getattr(value, "name", None)


@pytest.mark.skipif(not CONFORMANCE.exists(), reason="there is no shared folder")
def test_conformance():
    assert output("test", CONFORMANCE) == b"96 passed, 0 failed\n"


TEXT_SAMPLES = [path for path, _ in samples("") if not path.read_bytes().startswith(b"bplist")]


@pytest.mark.parametrize("notation", ["tree", "json"])
@pytest.mark.parametrize("path", TEXT_SAMPLES, ids=name_of)
def test_every_text_sample_comes_back_byte_for_byte(path, notation):
    view = output("run", "-e", "id", "get", path, "--view", notation)
    assert output("run", "-e", "id", "put", "-", path, input=view) == path.read_bytes()
