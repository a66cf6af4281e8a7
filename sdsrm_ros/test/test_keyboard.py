"""Reading keys from a pseudo-terminal."""

import os
import pty
import select

import pytest

from sdsrm_ros.teach.keyboard import Keyboard, has_stop_key


@pytest.mark.parametrize(("old", "left"), [(b"x", ""), (b"rx", ""), (b"xs", "s"), (b"\x13", "s")])
def test_of_the_keys_pressed_while_busy_only_a_stop_is_kept(monkeypatch, old, left):
    keys, device = pty.openpty()
    with open(keys, "wb", buffering=0) as fingers, open(device) as terminal:
        monkeypatch.setattr("sys.stdin", terminal)
        with Keyboard() as keyboard:
            os.write(fingers.fileno(), old)
            assert select.select([terminal], [], [], 10.0)[0]
            keyboard.forget()
            assert (keyboard.read(), keyboard.read()) == (left, "")


def test_escape_stops_but_an_arrow_key_does_not():
    assert all(map(has_stop_key, ["\x1b", "\x1b\x1b", "x\x1b", "\x1b[a\x1b"]))
    assert not any(map(has_stop_key, ["\x1b[a", "\x1boa"]))
