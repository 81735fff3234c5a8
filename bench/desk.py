"""How long the desk takes from a key to the new score on the screen, in a real browser.

    python bench/desk.py INSTANCE PLAN [--edits N]

It works on copies of the files, and needs Playwright and Chromium on the PATH.
"""

import argparse
import shutil
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from playwright.sync_api import sync_playwright

KEYS = {"clear a tour": "Delete", "set a duty type": "1", "pin": "p", "enter leave": "l"}

# Resolves after the frame in which the grid has been drawn again.
TIME_A_KEY = """([key, ctrlKey]) => new Promise((resolve) => {
    const grid = document.getElementById("grid");
    const start = performance.now();
    const painted = () => setTimeout(() => resolve(performance.now() - start));
    const observer = new MutationObserver(() => {
        observer.disconnect();
        requestAnimationFrame(painted);
    });
    observer.observe(grid.querySelector(".head"), { childList: true });
    grid.dispatchEvent(new KeyboardEvent("keydown", { key, ctrlKey, bubbles: true }));
})"""

TIME_SCROLLING = """async () => {
    const grid = document.getElementById("grid");
    const frames = [];
    for (let step = 0; step < 120; step++) {
        const start = performance.now();
        grid.scrollTop = (step * 100) % Math.max(1, grid.scrollHeight - grid.clientHeight);
        await new Promise(requestAnimationFrame);
        frames.push(performance.now() - start);
    }
    return frames;
}"""


def measure(address, edits):
    """Milliseconds for each kind of edit. Each edit is undone, so all start from the same plan."""
    times = {name: [] for name in (*KEYS, "undo")}
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium)
        page = browser.new_page(viewport={"width": 1366, "height": 700})
        page.goto(f"{address}?language=en")
        first_type = page.locator("#legend .tour").first.inner_text()
        tours = page.locator("#grid .tour:not(.pinned)").filter(has_not_text=first_type)
        for number in range(edits):
            tours.nth(number * 7 % tours.count()).click()
            for name, key in KEYS.items():
                times[name].append(page.evaluate(TIME_A_KEY, [key, False]))
                times["undo"].append(page.evaluate(TIME_A_KEY, ["z", True]))
        times["a frame of scrolling"] = page.evaluate(TIME_SCROLLING)
    return times


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("files", nargs=2, type=Path, metavar="FILE", help="instance and plan")
    parser.add_argument("--edits", type=int, default=10, help="of each kind")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        copies = [
            shutil.copyfile(path, Path(folder, role + path.suffix))
            for role, path in zip(("month", "plan"), arguments.files, strict=True)
        ]
        command = [sys.executable, "-m", "cp_tep", "serve", *copies, "--no-browser"]
        with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as server:
            try:
                times = measure(server.stdout.readline().strip(), arguments.edits)
            finally:
                server.terminate()
    print("| | median | slowest |\n|---|--:|--:|")
    for name, each in times.items():
        print(f"| {name} | {statistics.median(each):.0f} ms | {max(each):.0f} ms |")


if __name__ == "__main__":
    main()
