"""What an open page does to the 1 kHz stream. Usage: measure_stream.py FOLDER

One skill runs by turns with no pendant at all, and from the page in headless Chromium on this
machine, so that both meet the same machine.
"""

import json
import sys
from pathlib import Path

import numpy as np
from browser import SCREENS, Person, chromium
from cell import HOME, running_pendant, save_skill

from sdsrm_ros.client import require_success
from sdsrm_ros.demo.graph import PRIORITY, Graph, private_domain
from sdsrm_ros.demo.probe import CommandProbe, receive_in_real_time

ROUNDS = 4
SPEED = 0.2  # The skill then takes 5 s.
TARGET = 1.2


def periods_of_run(client, start):
    """Between the arrivals of the commands, in ms."""
    require_success(client.move_to(HOME, speed=3.0).result())
    with CommandProbe(client) as probe:
        start()
        seen = 0
        while not seen or seen < len(probe.arrivals):
            seen = len(probe.arrivals)
            rest(client, 0.5)
        return 1000 * np.diff([arrival.time for arrival in probe.arrivals])


def rest(client, seconds):
    for _ in range(round(seconds / 0.05)):  # The probe's timer ends each wait.
        client.spin(0.05)


def periods_with_page(graph, browser):
    with running_pendant(graph.namespace) as pendant:
        person = Person(browser, pendant.url, viewport=SCREENS["desktop"])
        person.waits_for_the_arm()
        person.page.get_by_label("Speed").fill(f"{100 * SPEED:.0f}")
        periods = periods_of_run(graph.client, lambda: person.press("Run"))
        person.sees("news", "Arrived")
        person.page.close()
    return periods


def main(folder):
    without, with_page = [], []
    with private_domain(), chromium() as browser, Graph("sdsrm_stream", folder) as graph:
        save_skill(graph.skills_dir / "there.skill")
        graph.launch_in_real_time()
        receive_in_real_time(PRIORITY)
        client = graph.client
        for _ in range(ROUNDS):
            without.append(periods_of_run(client, lambda: client.execute("there", speed=SPEED)))
            with_page.append(periods_with_page(graph, browser))
        has_priority = "No real-time" not in graph.log("executor")
    p99 = [float(np.percentile(np.concatenate(runs), 99)) for runs in (without, with_page)]
    summary = {
        "realtime_priority": has_priority,
        "periods": [sum(map(len, runs)) for runs in (without, with_page)],
        "period_p99_ms_without_page": round(p99[0], 3),
        "period_p99_ms_with_page": round(p99[1], 3),
        "ratio": round(p99[1] / p99[0], 3),
        "target": TARGET,
    }
    (folder / "summary.json").write_text(json.dumps(summary, indent=2) + "\n")
    print(json.dumps(summary, indent=2))
    return int(summary["ratio"] > TARGET)


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]).absolute()))
