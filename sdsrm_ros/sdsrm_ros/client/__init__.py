"""Blocking calls to one arm's nodes, through their public services and actions alone."""

from sdsrm_ros.client.active_goal import ActiveGoal
from sdsrm_ros.client.client import Client, require_success

__all__ = ["ActiveGoal", "Client", "require_success"]
