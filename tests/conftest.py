import os
import tempfile

# Before Qt loads: no screen, and no reading or writing of the user's own Orange settings.
os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
os.environ.setdefault("QT_FONT_DPI", "96")  # as on a desktop; Qt 5 would take 100
_settings = tempfile.TemporaryDirectory(prefix="frl-tests-", ignore_cleanup_errors=True)
for _name in ("XDG_CONFIG_HOME", "XDG_DATA_HOME"):
    os.environ[_name] = _settings.name
if hasattr(os, "geteuid") and os.geteuid() == 0:
    os.environ["QTWEBENGINE_CHROMIUM_FLAGS"] = "--no-sandbox"

import pytest  # noqa: E402
from hypothesis import settings  # noqa: E402
from Orange.data import Table  # noqa: E402

from benchmarks import datasets  # noqa: E402

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def public():
    """The public data sets."""
    if not os.path.isdir(os.environ.get("FRL_DATA", "")):
        pytest.skip("needs the public data sets: set FRL_DATA to their folder")
    return datasets


@pytest.fixture(scope="session")
def bank(public):
    return public.load("bank-binned.csv.gz")


@pytest.fixture(scope="session")
def heart():
    return Table("heart_disease")
