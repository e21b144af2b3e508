import contextlib
import shutil

import pytest

from promise import examples


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """A copy of what 1.0.0 saved, as the working folder."""
    shutil.unpack_archive(examples.SAVED, tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


@pytest.fixture(scope="module")
def workshop(tmp_path_factory):
    """The same for a whole module, with the other files that the examples need."""
    folder = tmp_path_factory.mktemp("promise")
    shutil.unpack_archive(examples.SAVED, folder)
    with contextlib.chdir(folder):
        examples.add_untidy_files()
        yield folder
