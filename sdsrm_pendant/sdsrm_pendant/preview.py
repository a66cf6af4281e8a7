"""What the arm would do, for the page's ghost to play."""

from typing import Any

from sdsrm_pendant import plain
from sdsrm_pendant.controls import Controls
from sdsrm_pendant.news import News
from sdsrm_pendant.page_socket import Page
from sdsrm_pendant.request import RunRequest


async def preview(
    controls: Controls, news: News, page: Page, request: object
) -> dict[str, Any] | None:
    """The plan, or the place at which it is refused."""
    plan = await controls.plan(page, RunRequest.read(request))
    if controls.current:  # A run has overtaken it, and is no reason for bad news.
        return None
    if not plan.success:
        news.tell(plan.message, tone="bad")
        place = plan.refused_at
        return {
            "refusal": plan.message,
            "at": plain.pose(place.pose) if place.header.frame_id else None,
        }
    news.report(plan)
    joints, columns = plain.numbers(plan.joints), max(len(plan.joint_names), 1)
    return {
        "duration": plan.duration,
        "path": plain.positions(plan.path),
        "joints": [joints[first : first + columns] for first in range(0, len(joints), columns)],
    }
