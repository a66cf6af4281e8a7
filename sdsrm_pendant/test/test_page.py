"""The page's own part in keeping the arm safe."""

from browser import Person
from cell import DOWN, SLOW, paused
from playwright.sync_api import expect
from std_msgs.msg import String

from sdsrm_core import Pose, Skill
from sdsrm_msgs.msg import ImpedanceState as State
from sdsrm_ros import names

MARKUP = "<img src=x onerror=alert(1)><b>bold"


def choose(person, name):
    person.page.get_by_label("Skill", exact=True).select_option(name)


def test_space_escape_and_the_button_stop_wherever_the_focus_is(person, cell):
    page = person.page
    choose(person, "there")
    stop = page.locator("#stop")
    for cause in (
        lambda: page.keyboard.press("Space"),
        lambda: page.keyboard.press("Escape"),
        lambda: (page.get_by_label("Picks up").focus(), page.keyboard.press("Space")),
        lambda: (stop.hover(), page.mouse.down()),  # The finger need not lift.
    ):
        run = cell.client.execute("there", speed=SLOW)
        person.sees("state", "follows commands")
        expect(page.get_by_label("Skill", exact=True)).to_be_disabled()
        cause()
        assert run.result(5.0).outcome == run.result().CANCELED
        person.sees("state", "The arm holds")
    page.mouse.up()


def test_space_does_not_press_the_button_that_has_the_focus(person, cell):
    choose(person, "there")
    clicks = person.page.evaluate_handle(
        "() => { const all = []; onclick = (click) => all.push(click.type); return all; }"
    )
    person.button("3D").focus()  # Run would do, were it not disabled while the arm is stopped.
    person.page.keyboard.press("Space")
    assert clicks.json_value() == []


def test_a_double_click_on_record_does_not_also_finish(person, cell):
    person.page.get_by_label("Skill", exact=True).select_option(label="New, named:")
    person.press("Record")
    person.sees("state", "Recording")
    person.page.mouse.down(click_count=2)
    person.page.mouse.up(click_count=2)
    assert cell.modes_during(0.5) == {State.GUIDING}
    person.press("Discard")
    person.sees("state", "The arm holds")


def test_closing_the_page_stops_its_run_within_a_second(person, cell):
    choose(person, "there")
    person.page.get_by_label("Speed").fill("10")
    person.press("Run")
    person.sees("state", "Running there")
    assert cell.seconds_until_it_stops(person.page.close) < 1.0


def test_a_run_is_paused_slowed_stopped_and_goes_on(person, cell):
    choose(person, "there")
    person.page.get_by_label("Speed").fill("10")
    person.press("Run")
    person.sees("state", "Running there")
    person.press("Pause")
    person.sees("state", "Paused")
    person.page.get_by_label("Override").fill("50")
    person.sees("scale-text", "50%")
    person.press("Pause")
    person.press("Continue")
    person.sees("scale-text", "50%")
    person.page.locator("#stop").click()
    expect(person.page.get_by_label("Go on from where it stopped")).to_be_checked()
    person.press("Preview")
    person.sees("news", "The start is at")
    person.press("Go to start")
    expect(person.page.get_by_label("Go on from where it stopped")).to_be_hidden()


def test_a_run_goes_to_the_goal_that_is_shown_and_not_to_one_that_waits(person, cell):
    choose(person, "there")
    assert cell.client.set_goal(Pose((0.4, -0.2, 0.4), DOWN)).deferred
    person.press("Preview")
    person.sees("news", "The goal is (0.500, 0.200, 0.350)")
    cell.client.call(names.SET_GOAL)


def test_markup_in_a_name_or_a_message_stays_text(person, cell):
    page, folder = person.page, cell.skills_dir / "marked"
    folder.mkdir()
    (folder / f"{MARKUP}.csv").write_text("no recording")
    choose(person, "marked")
    person.sees("recordings", MARKUP)
    person.press("Train")
    person.sees("news", MARKUP)
    assert page.locator("img, #news b, #panel b").count() == 0
    # Should a later change write markup after all, the browser refuses it.
    refusal = page.evaluate(
        "() => { try { document.body.innerHTML = '' } catch (e) { return e.name } }"
    )
    assert refusal == "TypeError"
    person.errors[:] = [error for error in person.errors if "TrustedHTML" not in error]
    cell.client.remove_skill("marked")


def test_a_real_arms_fault_is_shown_and_nothing_can_be_begun(person, cell, wire):
    faults = cell.client.node.create_publisher(String, names.FAULT, names.LATCHED)
    try:
        faults.publish(String(data=f"The arm stopped by a reflex. {MARKUP}"))
        person.sees("hint", f"by a reflex. {MARKUP}")
        expect(person.button("Free the arm")).to_be_disabled()
        person.look("13-fault")
        wire.ask("free")
        assert cell.modes_during(0.2) == {State.HOLDING}
    finally:
        faults.publish(String())
        person.sees("state", "The arm holds")
        cell.client.node.destroy_publisher(faults)


def test_a_page_whose_pendant_falls_silent_says_so_and_comes_back(cell, pendant, browser):
    person = Person(browser, pendant.url, webgl=False)
    choose(person, "there")
    person.sees("state", "The arm holds")
    with paused(pendant.process):
        person.sees("state", "No connection")
        expect(person.button("Run")).to_be_disabled()
    person.sees("state", "The arm holds")
    person.page.close()


def test_stop_is_large_and_in_view_on_every_screen(person):
    page, stop = person.page, person.page.locator("#stop")
    for width, height in [(1024, 600), (768, 1024), (360, 560)]:
        page.set_viewport_size({"width": width, "height": height})
        page.locator("#goal").scroll_into_view_if_needed()
        expect(stop).to_be_in_viewport(ratio=1)
        assert min(stop.bounding_box()["width"], stop.bounding_box()["height"]) >= 60
        stop.click(trial=True)  # Nothing covers it.


def test_without_the_secret_the_page_says_so_and_shows_no_arm(pendant, browser):
    person = Person(browser, pendant.url[:-1], webgl=False)
    person.sees("state", "lacks the right secret")
    expect(person.button("Record")).to_be_disabled()
    assert not [url for url in person.requests if "/arm/" in url and "/arm/access" not in url]
    person.look("10-no-secret")
    person.page.close()


def test_the_settings_of_training_stay_until_the_defaults_are_asked_for(person, cell):
    page, folder = person.page, cell.skills_dir / "soft"
    folder.mkdir()
    for side in (0.0, 0.02):
        rows = (f"{t / 50},{0.4 + side * (1 - t / 100)},{t / 500},0.4,1,0,0,0" for t in range(101))
        (folder / f"{side}.csv").write_text("\n".join(["t,x,y,z,qx,qy,qz,qw", *rows, ""]))

    def trained():
        skill = Skill.load(cell.skills_dir / "soft.skill")
        return skill.method, round(skill.min_linear_stiffness), skill.max_linear_stiffness

    choose(person, "soft")
    page.get_by_text("Settings").click()
    page.get_by_label("Method").select_option("gmr")
    page.get_by_label("Lowest stiffness, in N/m").fill("80")
    page.get_by_label("Highest stiffness, in N/m").fill("400")
    person.press("Train")
    person.sees("news", "Saved")
    assert trained() == ("gmr", 80, 400)
    choose(person, "there")
    expect(page.get_by_label("Lowest stiffness, in N/m")).to_have_value("")
    choose(person, "soft")
    expect(page.get_by_label("Lowest stiffness, in N/m")).to_have_value("80")
    person.look("14-settings")
    person.press("Defaults")
    person.press("Train")
    expect(page.get_by_label("Highest stiffness, in N/m")).to_have_value("1000")
    assert trained()[::2] == ("blend", 1000)
    cell.client.remove_skill("soft")
