import os

import pytest
from messages_mock import KEY, serving

from ruler import folders


@pytest.fixture(autouse=True)
def own_replies(tmp_path, monkeypatch):
    """No reply of another test is at hand, while the compilers' caches stay warm."""
    shared = folders.cache
    monkeypatch.setattr(folders, "cache", lambda name: tmp_path / name if name == "replies" else shared(name))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def api(monkeypatch):
    for name in [name for name in os.environ if name.startswith("ANTHROPIC_")]:
        monkeypatch.delenv(name)
    with serving() as server:
        monkeypatch.setenv("ANTHROPIC_API_KEY", KEY)
        monkeypatch.setenv("ANTHROPIC_BASE_URL", server.url)
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        yield server
