import os

from sdsrm_core.files import write_atomically


def test_a_pipe_is_written_to_and_not_replaced():
    reading, writing = os.pipe()
    with open(reading, "rb") as pipe:
        with open(writing, "wb"), write_atomically(f"/dev/fd/{writing}") as file:
            file.write(b"rows")
        assert pipe.read() == b"rows"


def test_a_link_and_the_permissions_of_its_file_stay(tmp_path):
    real, link = tmp_path / "real", tmp_path / "link"
    real.touch(mode=0o600)
    link.symlink_to(real)
    with write_atomically(link) as file:
        file.write(b"new")
    assert link.is_symlink() and real.read_bytes() == b"new"
    assert real.stat().st_mode & 0o777 == 0o600
