"""`make ros-shell`, for a user whose start-up file chooses another Python."""

import os
import subprocess
from pathlib import Path


def test_the_shell_has_ross_python_and_the_users_settings(tmp_path):
    shim = tmp_path / "python"
    shim.write_text("#!/bin/sh\necho another Python\n")
    shim.chmod(0o755)
    (tmp_path / ".bashrc").write_text(f'export PATH="{tmp_path}:$PATH" MINE=kept\n')
    shell = subprocess.run(
        ["make", "--silent", "--old-file=ros", "ros-shell"],
        cwd=Path(__file__).parents[2],
        env=os.environ | {"HOME": str(tmp_path)},
        input="python -c 'import rclpy; print(rclpy.__name__)'; echo $MINE\n",
        capture_output=True,
        text=True,
        start_new_session=True,
    )
    assert shell.stdout.split() == ["rclpy", "kept"], shell.stderr
