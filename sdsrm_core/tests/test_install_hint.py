import sys
import sysconfig

import pytest

from sdsrm_core.errors import install_hint


@pytest.mark.parametrize(
    ("protected", "in_venv", "command"),
    [
        (True, False, "python3 -m venv .venv && . .venv/bin/activate && pip"),
        (True, True, "'/my venv/python' -m pip"),
        (False, False, "'/my venv/python' -m pip"),
    ],
)
def test_the_hint_suits_the_python_that_runs(monkeypatch, tmp_path, protected, in_venv, command):
    if protected:
        (tmp_path / "EXTERNALLY-MANAGED").touch()
    monkeypatch.setattr(sysconfig, "get_path", lambda name: str(tmp_path))
    monkeypatch.setattr(sys, "prefix", "/my venv" if in_venv else sys.base_prefix)
    monkeypatch.setattr(sys, "executable", "/my venv/python")
    assert install_hint("sim").endswith(f'run: {command} install "./sdsrm_core[sim]"')
