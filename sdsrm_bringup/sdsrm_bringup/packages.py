"""Finding installed ROS packages, and saying which are missing."""

from collections.abc import Iterable
from pathlib import Path

from ament_index_python import get_package_share_path, get_packages_with_prefixes

from sdsrm_core import SdsrmError


def missing(packages: Iterable[str]) -> list[str]:
    """Those of `packages` that no sourced workspace has."""
    return sorted(set(packages) - set(get_packages_with_prefixes()))


def require(packages: Iterable[str], cure: str = "") -> None:
    """Raise unless all are installed. The default cure is their apt packages."""
    if absent := missing(packages):
        debs = " ".join(f"ros-jazzy-{name.replace('_', '-')}" for name in absent)
        cure = cure or f"Install them: sudo apt install {debs}"
        raise SdsrmError(f"These ROS packages are missing: {', '.join(absent)}. {cure}")


def own_file(path: str) -> Path:
    """An installed file of this package, such as config/franka.yaml."""
    return get_package_share_path("sdsrm_bringup") / path
