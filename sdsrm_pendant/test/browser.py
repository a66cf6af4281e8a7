"""The page in headless Chromium, used as a person would: by its words and its handles."""

import contextlib
import os
import subprocess
from pathlib import Path

from cell import MAX_WAIT
from playwright.sync_api import expect, sync_playwright
from wire import eventually

# Without a graphics card every pixel costs time, so the tests' window is small.
SMALL = {"width": 920, "height": 600}
SCREENS = {"desktop": {"width": 1280, "height": 760}, "tablet": {"width": 768, "height": 1024}}

expect.set_options(timeout=1000 * MAX_WAIT)


@contextlib.contextmanager
def chromium():
    finder = Path(__file__).with_name("find-chromium")
    program = subprocess.run([finder], stdout=subprocess.PIPE, text=True, check=True).stdout.strip()
    # The libraries of the ROS wheels are not for the browser.
    environment = {name: value for name, value in os.environ.items() if name != "LD_LIBRARY_PATH"}
    arguments = [
        "--use-angle=swiftshader",
        "--enable-unsafe-swiftshader",
        "--disable-gpu-compositing",
    ]
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(
            executable_path=program, args=arguments, env=environment
        )
        yield browser
        browser.close()


class Person:
    """Has one page open.

    Attributes:
        errors, requests: All that the page has thrown or logged as an error, and has loaded.
    """

    def __init__(self, browser, url, webgl=True, **options):
        self.page = page = browser.new_page(**{"viewport": SMALL} | options)
        page.set_default_timeout(1000 * MAX_WAIT)
        self.errors, self.requests = [], []
        page.on("pageerror", lambda error: self.errors.append(error.stack))
        page.on("console", lambda line: line.type == "error" and self.errors.append(line.text))
        page.on("request", lambda request: self.requests.append(request.url))
        if not webgl:
            page.add_init_script("HTMLCanvasElement.prototype.getContext = () => null")
        page.goto(url)

    def button(self, name):
        return self.page.get_by_role("button", name=name, exact=True)

    def press(self, name):
        self.button(name).click()

    def sees(self, part, words):
        expect(self.page.locator(f"#{part}")).to_contain_text(words)

    def glimpses(self, part, words):
        """For words that soon go again. `expect` looks only once a second after a while."""
        shows = "([part, words]) => document.getElementById(part).textContent.includes(words)"
        eventually(lambda: self.page.evaluate(shows, [part, words]))

    def waits_for_the_arm(self):
        self.page.wait_for_selector("#stage[data-meshes]")

    def drag(self, handle, part, right, down, steps=6):
        """Drag the ball, or the knob or ring of an axis, by so many pixels."""
        selector = ".ball" if part == "ball" else f".arrow.{part} .knob"
        grip = self.page.locator(f"#{handle}-handle {selector}")
        expect(grip).to_be_visible()
        box, mouse = grip.bounding_box(), self.page.mouse
        x, y = box["x"] + box["width"] / 2, box["y"] + box["height"] / 2
        mouse.move(x, y)
        mouse.down()
        for step in range(1, steps + 1):
            mouse.move(x + right * step / steps, y + down * step / steps)
            self.page.wait_for_timeout(80)
        mouse.up()

    def goal(self):
        return [float(field.input_value()) for field in self.page.locator("#goal input").all()]

    def type_goal(self, position):
        for field, value in zip(self.page.locator("#goal input").all(), position, strict=True):
            field.fill(str(value))
            field.blur()

    def look(self, name):
        """With PENDANT_PICTURES=folder, keep a picture at each screen's size."""
        if not (folder := os.environ.get("PENDANT_PICTURES")):
            return
        for screen, size in SCREENS.items():
            self.page.set_viewport_size(size)
            self.page.wait_for_timeout(500)
            self.page.screenshot(path=Path(folder, f"{name}-{screen}.png"))
        self.page.set_viewport_size(SMALL)
        self.page.wait_for_timeout(300)
