"""Programs written against a release keep working: no name, argument, flag, attribute or JSON key may go."""

from pathlib import Path

import pytest
from describe import facts

RELEASES = sorted(Path(__file__).parent.glob("*.txt"))


@pytest.fixture(scope="module")
def today():
    return facts({fact for path in RELEASES for fact in path.read_text(encoding="utf-8").splitlines()})


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_was_released_has_gone(release, today):
    promised = release.read_text(encoding="utf-8").splitlines()
    assert len(promised) > 1000 and [fact for fact in promised if fact not in today] == []
