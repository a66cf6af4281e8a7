"""The sdsrm command."""

from sdsrm_core.cli.program import main

__all__ = ["main"]
