"""From nothing to a run with a moved goal, with the mouse alone, checked on the measured arm."""

import numpy as np
import pytest
from playwright.sync_api import expect

from sdsrm_core import Skill
from sdsrm_ros.arm import is_at_rest

ARRIVED = 0.006  # m: the executor's tolerance, and the page's three decimals


@pytest.fixture
def webgl():
    return True


def begin_skill(person, name):
    person.page.get_by_label("Skill", exact=True).select_option(label="New, named:")
    field = person.page.get_by_label("Name of the new skill")
    assert field.input_value() not in person.page.locator("#skills option").all_inner_texts()
    field.fill("there")  # Typing may pass through a name that is taken.
    field.fill(name)


def pull(person, cell, part, right, down):
    """Drag the tool, and give where it comes to rest."""
    before = cell.client.pose()
    person.drag("pull", part, right, down)
    cell.wait(lambda state: is_at_rest(state) and cell.client.pose().distance_to(before) > 0.03)
    return cell.client.pose()


def finish(person):
    person.press("Finish")
    person.sees("news", "Kept")


def go_to_start(person):
    person.press("Go to start")
    person.glimpses("state", "Going to the start")
    person.sees("state", "The arm holds")


def off(cell, position):
    return np.linalg.norm(cell.client.pose().position - position)


def test_a_newcomer_teaches_previews_runs_and_moves_the_goal(person, cell, pendant):
    page = person.page
    person.waits_for_the_arm()
    assert page.locator("#stage").get_attribute("data-meshes") == "10"
    begin_skill(person, "reach")
    person.sees("hint", "Press Record")
    expect(page.locator("#pull-handle")).to_be_hidden()
    person.look("01-new")

    person.press("Free the arm")
    person.sees("state", "The arm is free")
    home = cell.client.pose()
    start = pull(person, cell, "z", 0, 30)
    assert start.position[2] < home.position[2] - 0.03
    assert np.linalg.norm((start.position - home.position)[:2]) < 0.025
    person.look("02-free")

    person.press("Record")
    person.sees("state", "Recording reach")
    end = pull(person, cell, "ball", 100, 40)
    assert end.distance_to(start) > 0.15
    person.look("03-recording")
    finish(person)

    person.press("Record")
    pull(person, cell, "z", 0, -30)
    finish(person)
    stray = page.locator("#recordings li", has_text="demo_002.csv")
    stray.get_by_role("button", name="Set aside").click()
    expect(stray).to_contain_text("Take back")

    person.press("Record")
    person.sees("state", "Recording reach")
    pull(person, cell, "z", 0, -20)
    person.press("Discard")
    person.sees("news", "Discarded")
    person.sees("hint", "Press Train")
    assert cell.client.skills()["reach"].recording_files == ["demo_001.csv"]
    person.look("04-recorded")

    person.press("Train")
    person.sees("training", "Trained as one motion")
    expect(page.locator("#recordings li").first).to_contain_text(" mm")
    skill = Skill.load(cell.skills_dir / "reach.skill")
    assert skill.goal.distance_to(end) < 0.015
    assert np.allclose(person.goal(), skill.goal.position, atol=0.001)
    person.sees("hint", "Press Go to start")
    person.look("05-trained")

    go_to_start(person)
    assert off(cell, skill.demonstrations[0].pose(0).position) < ARRIVED
    at_start = cell.client.pose()

    person.type_goal([0.1, -0.45, 0.3])
    person.sees("news", "'post'")
    expect(page.locator("#refusal")).to_be_visible()
    person.look("06-refused")
    person.press("Reset")
    person.sees("news", "can run")
    expect(page.locator("#refusal")).to_be_hidden()

    person.drag("goal", "z", 0, 20)
    person.sees("hint", "Press Run")
    lowered = person.goal()
    assert lowered[2] < skill.goal.position[2] - 0.02
    person.sees("news", f"{lowered[2]:.3f}), from the request")
    assert cell.client.pose().distance_to(at_start) < 0.002
    person.look("07-preview")

    page.get_by_label("Speed").fill("100")
    person.press("Run")
    person.sees("news", "Arrived")
    assert off(cell, lowered) < ARRIVED
    person.look("08-arrived")

    go_to_start(person)
    page.get_by_label("Speed").fill("30")
    page.get_by_label("Keep following").check()
    person.press("Run")
    person.sees("hint", "Drag the green goal")
    person.drag("goal", "ball", -30, -40)
    person.look("09-running")
    person.sees("state", "At the goal")
    cell.wait(lambda _: off(cell, person.goal()) < ARRIVED)
    assert off(cell, lowered) > 0.05
    page.locator("#stop").click()
    person.sees("state", "The arm holds")

    assert all(url.startswith(f"http://{pendant.host}/") for url in person.requests)
    assert not any(pendant.secret in url.partition("#")[0] for url in person.requests)


def test_using_the_hand_in_a_recording_gives_a_job_with_a_goal_for_each_step(person, cell):
    page, client = person.page, cell.client
    begin_skill(person, "fetch")
    person.press("Open hand")
    person.sees("news", "80 mm")
    person.press("Record")
    pull(person, cell, "z", 0, 30)
    person.press("Close hand")
    client.wait_for(lambda: client.hand_width() < 0.002, "the hand to close")
    pull(person, cell, "y", 45, -15)
    finish(person)
    person.press("Train")
    person.sees("training", "a job")
    person.press("Open hand")
    person.sees("news", "80 mm")
    go_to_start(person)

    person.drag("goal", "x", 20, 5)
    person.sees("news", "can run")
    pick = person.goal()
    person.press("leave")
    leave = person.goal()
    assert np.linalg.norm(np.subtract(leave, pick)) > 0.03
    person.drag("goal", "x", 20, 5)
    person.sees("news", "can run")
    taught, leave = leave, person.goal()
    assert np.linalg.norm(np.subtract(leave, taught)) > 2 * ARRIVED
    person.look("11-job")
    page.get_by_label("Speed").fill("70")
    person.press("Run")
    person.glimpses("state", "grasp, 2 of 3")
    assert off(cell, pick) < ARRIVED
    person.glimpses("state", "leave, 3 of 3")
    page.keyboard.press("Escape")
    expect(page.get_by_label("Go on from leave")).to_be_checked()
    person.press("Open hand")
    expect(person.button("Open anyway")).to_be_visible()
    person.look("12-job-stopped")
    person.press("Keep it closed")
    assert client.hand_width() < 0.002
    go_to_start(person)
    page.reload()
    page.locator("#skills").select_option("fetch")
    expect(page.get_by_label("Go on from leave")).to_be_checked()
    person.press("Run")
    expect(page.get_by_label("Go on from leave")).to_be_hidden()
    assert off(cell, leave) < ARRIVED
