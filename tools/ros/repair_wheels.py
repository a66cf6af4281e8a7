"""Make the ROS wheels in this Python's environment fit for building message packages."""

import re
import sys
import sysconfig
from pathlib import Path

import numpy as np

# The wheels' CMake exports name paths and libraries of the machine that built them.
REPAIRS = {
    r"/opt/python/[^/]+/include/python[\d.]+": sysconfig.get_path("include"),
    r"/opt/python/[^/]+/lib/python[\d.]+/site-packages/numpy/_?core/include": np.get_include(),
    r"/usr/lib64/libtinyxml2\.so": "",
    r"lttng-ust": "",
}


def main() -> None:
    prefix = Path(sys.prefix)
    for path in (prefix / "share").rglob("*.cmake"):
        text = repaired = path.read_text()
        for pattern, replacement in REPAIRS.items():
            repaired = re.sub(pattern, replacement, repaired)
        if repaired != text:
            path.write_text(repaired)
    # colcon warns about a prefix that lacks these.
    for name in ("local_setup.sh", "local_setup.bash"):
        (prefix / name).touch()


if __name__ == "__main__":
    main()
