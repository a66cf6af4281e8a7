import pytest

pytest.register_assert_rewrite("cell", "wire", "browser")

from browser import Person, chromium  # noqa: E402
from cell import Cell, running_pendant  # noqa: E402
from wire import Wire  # noqa: E402

from sdsrm_ros.demo.graph import private_domain  # noqa: E402


@pytest.fixture(scope="session", autouse=True)
def domain():
    with private_domain():
        yield


@pytest.fixture(scope="session")
def shared_cell(tmp_path_factory):
    with Cell("cell", tmp_path_factory.mktemp("cell")) as cell:
        cell.start_all()
        yield cell


@pytest.fixture(scope="session")
def pendant(shared_cell):
    with running_pendant(shared_cell.namespace) as pendant:
        yield pendant


@pytest.fixture
def cell(shared_cell):
    """With the arm holding, near its home."""
    shared_cell.reset()
    return shared_cell


@pytest.fixture
def wire(cell, pendant):
    with Wire(pendant) as wire:
        yield wire
        if wire.is_open:
            wire.ask("stop")


@pytest.fixture(scope="session")
def browser():
    with chromium() as browser:
        yield browser


@pytest.fixture
def webgl():
    """Drawing without a graphics card takes most of a core, so only the story has it."""
    return False


@pytest.fixture
def person(cell, pendant, browser, webgl):
    person = Person(browser, pendant.url, webgl)
    person.sees("state", "The arm holds")
    yield person
    person.page.close()
    assert person.errors == []
