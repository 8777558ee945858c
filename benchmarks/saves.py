"""Timing how long a saved change takes to show on the preview page, in Chromium."""

import re
import shutil
import subprocess
import time
from pathlib import Path
from tempfile import TemporaryDirectory

from playwright.sync_api import Page, sync_playwright

import mechexam
from mechexam.commands.scaffold import starter

_SAVES = 15
# Playwright's own polling is too slow for timing.
_UNTIL_SHOWN = """async (text) => {
  const start = performance.now();
  while (!document.getElementById("paper").contentDocument.body.textContent.includes(text)) {
    if (performance.now() - start > 30000) throw new Error("the save was not shown");
    await new Promise(requestAnimationFrame);
  }
}"""


def seconds_to_show(program: Path) -> dict[str, list[float]]:
    """For a family and for an exam, the seconds from each save until the preview shows it."""
    with TemporaryDirectory() as folder, sync_playwright() as playwright:
        mechexam.new(Path(folder, "shaft"), model="hollow-shaft")
        Path(folder, "exam.toml").write_bytes(starter("demo-exam.toml"))
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        files = {"a family": Path(folder, "shaft", "family.toml"), "an exam": Path(folder, "exam.toml")}
        return {name: _saves(program, file, browser.new_page()) for name, file in files.items()}


def _saves(program: Path, file: Path, page: Page) -> list[float]:
    text, times = file.read_text(encoding="utf-8"), []
    with subprocess.Popen([program, "preview", file, "--no-browser"], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline() if process.stdout else "")
            assert address, "preview did not start"
            page.goto(address[0])
            page.wait_for_selector("[aria-busy=false]")
            for number in range(_SAVES):
                time.sleep(0.3 + number / 97)  # out of step with the polling
                title = f"Title number {number}."
                start = time.perf_counter()
                file.write_text(re.sub(r"(?m)^title = .*", f'title = "{title}"', text, count=1), encoding="utf-8")
                page.evaluate(_UNTIL_SHOWN, title)
                times.append(time.perf_counter() - start)
        finally:
            page.close()
            process.terminate()
    return times
