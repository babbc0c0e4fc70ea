from pathlib import Path

import pytest

import grammarc


@pytest.fixture(scope="session", autouse=True)
def own_cache(tmp_path_factory):
    """Keeps the tests' images out of the user's cache."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("GRAMMARC_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@pytest.fixture(scope="session")
def grammars():
    return Path(__file__).resolve().parents[3] / "grammars"


@pytest.fixture(scope="session")
def english(grammars):
    return grammarc.Grammar(grammars / "english")


@pytest.fixture(scope="session")
def sentences(grammars):
    """The English grammar's test sentences, good and bad."""
    lines = (grammars / "english/sentences.txt").read_text("utf-8").splitlines()
    return [line.lstrip("*") for line in lines if line and not line.startswith(";")]


@pytest.fixture(scope="session")
def catalan():
    """Every bracketing of a row of a's is a reading."""
    return grammarc.Grammar.from_string("S -> S S | 'a'", "cfg")
