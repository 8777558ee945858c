"""`mechexam review` in a process or a thread, and a marker at its page."""

import json
import re
import signal
import subprocess
import sys
import threading
from contextlib import contextmanager
from http.client import HTTPConnection
from queue import SimpleQueue
from urllib.parse import urlsplit

from playwright.sync_api import expect

import mechexam
from tests.exams import ROOT


class Served:
    def __init__(self, out, *options):
        command = [sys.executable, "-m", "mechexam", "review", str(out), "--no-browser", *options]
        self.out = out
        # A shell's background job ignores Ctrl-C, and would hand that on.
        earlier = signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            self.process = subprocess.Popen(command, cwd=ROOT, stdout=subprocess.PIPE, text=True, encoding="utf-8")
        finally:
            signal.signal(signal.SIGINT, earlier)
        self.address = re.search(r"http://\S+", self.process.stdout.readline())[0]

    def kill(self):
        self.process.kill()
        self.process.communicate()

    def results(self):
        """Once it has ended by itself."""
        self.printed = self.process.communicate(timeout=60)[0]
        assert self.process.returncode == 0
        return json.loads((self.out / "results.json").read_bytes())


class ServedHere:
    def __init__(self, out, **options):
        self.out, addresses = out, SimpleQueue()
        options |= {"browser": False, "ready": addresses.put}
        self.thread = threading.Thread(target=mechexam.review, args=(out,), kwargs=options, daemon=True)
        self.thread.start()
        self.address = addresses.get(timeout=60)

    def finish(self):
        """Finish without the page, unless that has happened, and return the results."""
        if self.thread.is_alive():
            address = urlsplit(self.address)
            connection = HTTPConnection(address.netloc)
            connection.request(
                "POST", f"{address.path}api/finish", '{"tab": ""}', {"Origin": f"http://{address.netloc}"}
            )
            connection.getresponse().read()
            connection.close()
        return self.results()

    def results(self):
        """Return the results, once the review has been finished."""
        self.thread.join(timeout=60)
        assert not self.thread.is_alive()
        return json.loads((self.out / "results.json").read_bytes())


class Tab:
    def __init__(self, context, address):
        self.page, self.errors, self.requests = context.new_page(), [], []
        self.page.on("pageerror", lambda error: self.errors.append(error))
        self.page.on("request", lambda request: self.requests.append(request.url))
        self.page.goto(address)
        self.rest()

    def rest(self):
        expect(self.page.locator("[aria-busy=true]")).to_have_count(0, timeout=60_000)

    def press(self, *keys):
        for key in keys:
            self.page.keyboard.press(key)
            self.rest()

    def type(self, text):
        self.page.keyboard.type(text)
        self.rest()

    def visit(self, name):
        """By the keyboard."""
        self.page.locator(f"nav a[href='#{name}']").press("Enter")
        expect(self.page.locator(f"nav a[href='#{name}']")).to_have_attribute("aria-current", "true")
        self.rest()

    def button(self, name):
        return self.page.get_by_role("button", name=name).first

    def click(self, name):
        self.button(name).click()
        self.rest()

    def holds(self, **values):
        """Check the value of each field, by its id."""
        for field, value in values.items():
            expect(self.page.locator(f"#{field}")).to_have_value(value)

    @contextmanager
    def slow(self, request):
        """Keep the next request of that name from the server until the block ends, and give the keyboard."""
        routes = []
        self.page.route(f"**/api/{request}", lambda route: routes.append(route), times=1)
        yield self.page.keyboard
        while not routes:
            self.page.wait_for_timeout(10)
        routes[0].continue_()
        self.rest()

    def sees(self, selector, text):
        expect(self.page.locator(selector).first).to_contain_text(text, timeout=30_000)

    def text(self, selector):
        return " ".join(self.page.locator(selector).first.inner_text().split())


def fractions(results):
    return {
        student["id"]: [part["fraction"] for problem in student["problems"] for part in problem["parts"]]
        for student in results["students"]
    }
