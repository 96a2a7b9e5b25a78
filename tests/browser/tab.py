"""A browser tab, driven as a person would drive it."""

from contextlib import contextmanager

from playwright.sync_api import expect

from service.presentation.links import read_link


class Tab:
    def __init__(self, page, origin, address):
        self.page, self.problems = page, []
        page.set_default_timeout(40_000)
        own = (origin + "/", "data:", "blob:")
        page.on("console", lambda line: line.type == "error" and self.problems.append(line.text))
        page.on("pageerror", lambda error: self.problems.append(str(error)))
        page.on("request", lambda sent: sent.url.startswith(own) or self.problems.append(sent.url))
        self.origin = origin
        self.open(address)

    def open(self, address):
        self.page.goto(address if address.startswith("http") else self.origin + address)
        return self

    def __call__(self, selector, **filters):
        return self.page.locator(selector, **filters)

    def status(self, expected, channel="explore"):
        expect(self(f"#{channel}")).to_have_attribute("data-status", expected)

    def ready(self):
        self.status("ready")
        self.page.wait_for_selector("#map .choroplethlocation, #region-table td", state="attached")
        self.page.wait_for_selector("#timeline .trace", state="attached")
        return self

    @contextmanager
    def changes(self, graph):
        """Waits until the chart's numbers differ from what they were."""
        numbers = f"""JSON.stringify(document.querySelector('#{graph} .js-plotly-plot')
            ?.data?.map(trace => [trace.x, trace.y, trace.z]))"""
        before = self.page.evaluate(numbers)
        yield
        self.page.wait_for_function(f"before => {numbers} !== before", arg=before)

    def traces(self, graph):
        return self.page.evaluate(f"document.querySelector('#{graph} .js-plotly-plot').data")

    def pick(self, select, label):
        self(f"#{select}").click()
        self.page.get_by_role("option", name=label, exact=True).click()

    def slide(self, slider, share):
        track = self(f"#{slider} .mantine-Slider-track").bounding_box()
        self(f"#{slider} [role=slider]").hover()
        self.page.mouse.down()
        self.page.mouse.move(track["x"] + track["width"] * share, track["y"], steps=3)
        self.page.wait_for_timeout(50)  # The slider follows the mouse on the next frame.
        self.page.mouse.up()

    def toggle(self, label):
        # Forced, because a switch lays its own input over its label.
        words = self.page.get_by_text(label, exact=True).locator("visible=true")
        words.scroll_into_view_if_needed()
        words.click(force=True)

    def unfold(self, *sections):
        """Opens those sections of the Evidence page, once it has put them in order."""
        self.status("ready", "trust")
        for name in sections:
            if self(f"#{name}-fold").get_attribute("open") is None:
                self(f"#{name}-fold > summary").click()

    def link(self):
        return read_link(self.page.url)

    def until(self, condition):
        for _ in range(600):
            if condition():
                return
            self.page.wait_for_timeout(50)
        raise AssertionError(f"The condition never held. The address is {self.page.url}")
