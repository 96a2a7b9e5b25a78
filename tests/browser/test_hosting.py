"""A public demo behind nginx, and a network or a server that goes away."""

import os
import shutil
import signal
import socket
from contextlib import suppress
from pathlib import Path
from types import SimpleNamespace

import pytest
from playwright.sync_api import expect

from benchmarks.harness import WAVEBREAK, Program, Server, free_port
from model.scenario.presets import PRESETS
from service.presentation.links import Link, write_link
from tests.browser.test_data import choose
from tests.outbreaks import as_csv, counted_outbreak
from tests.support import scenario, wait_until
from tests.users import COUNTS, User

SIGNED_IN = {"http_credentials": {"username": "official", "password": "secret"}}


def listening(port):
    with suppress(OSError), socket.create_connection(("127.0.0.1", port)):
        return True


@pytest.fixture(scope="module")
def demo(tmp_path_factory):
    """The documented nginx block, before a server that takes no files."""
    if not (program := shutil.which("nginx") or shutil.which("/usr/sbin/nginx")):
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)("nginx is not installed")
    folder, port = tmp_path_factory.mktemp("demo"), free_port()
    command = [WAVEBREAK, "serve", "--base-path", "/wavebreak", "--no-uploads", "--workers=1"]
    with Server(
        folder, command, WAVEBREAK_PROXIES="1", FLASK_DEBUG="1", DASH_DEBUG="true"
    ) as server:
        (folder / "wavebreak.users").write_text("official:{PLAIN}secret\n")
        block = (Path(__file__).parents[2] / "docs" / "nginx.conf").read_text()
        block = block.replace(":8050", f":{server.port}").replace("/etc/nginx", str(folder))
        scratch = "".join(
            f"{kind}_temp_path {kind};"
            for kind in ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        )
        (folder / "nginx.conf").write_text(
            "daemon off; master_process off; pid nginx.pid; events {}"
            f" http {{ access_log off; {scratch} server {{ listen 127.0.0.1:{port};\n{block} }} }}"
        )
        nginx = [program, "-p", folder, "-c", "nginx.conf", "-e", "stderr"]
        with Program(nginx, folder, {}, folder / "nginx.log"):
            wait_until(lambda: listening(port))
            yield SimpleNamespace(url=f"http://127.0.0.1:{port}/wavebreak", server=server)


def test_it_works_under_a_sub_path_behind_sign_in(visit, demo):
    tab = visit(write_link(Link(scenario(runs=4))), at=demo, **SIGNED_IN).ready()
    with tab.changes("timeline"):
        tab.pick("preset", PRESETS["protect-lives"].title)
    tab.page.get_by_role("button", name="Pin to compare").click()
    tab("#to-compare").click()
    assert tab.page.url.startswith(f"{demo.url}/compare#")
    colleague = visit(tab.page.url, at=demo, **SIGNED_IN)
    expect(colleague("#comparison-table")).to_contain_text(PRESETS["protect-lives"].title)
    with colleague.page.expect_download() as briefing:
        colleague("#briefing").click()
    assert f'href="{demo.url}/' in Path(briefing.value.path()).read_text("utf-8")
    link = tab.page.request.post(f"{demo.url}/api/v1/run", data={"runs": 1}).json()["link"]
    assert link.startswith("/wavebreak/#")
    stranger = tab.page.context.browser.new_context()
    assert stranger.request.get(f"{demo.url}/").status == 401
    stranger.close()


def test_a_demo_takes_no_files_and_says_so(visit, demo):
    tab = visit("/data", at=demo, **SIGNED_IN)
    expect(tab("#uploads-off")).to_be_visible()
    expect(tab("input[type=file]:visible, #upload:visible, #import-fit:visible")).to_have_count(0)
    tab("#to-outlook").click()
    expect(tab("#outlook-headline")).to_contain_text("simulated outbreak")
    expect(tab("#outlook-uploads-off")).to_be_visible()
    expect(tab("#outlook-upload")).to_be_hidden()
    assert demo.server.request("/channels/outlook-fit", {"view": {}})[0] == 403
    for route in "uploads", "packs", "fits", "mobility", "packs/england/counts":
        status, refusal = User().send(demo.server, route, COUNTS)
        assert status == 403 and "takes no files" in refusal["error"]
    assert (
        b"Traceback"
        not in demo.server.request(
            "/_dash-update-component", b"{}", {"Content-Type": "application/json"}
        )[1]
    )


def test_the_browser_refuses_a_script_that_is_not_ours(visit):
    tab = visit().ready()
    tab.page.evaluate(
        """document.body.insertAdjacentHTML('beforeend', '<img src="data:," onerror="window.ran = true">')"""
    )
    tab.until(lambda: any("Content Security Policy" in problem for problem in tab.problems))
    assert tab.page.evaluate("window.ran") is None
    tab.problems.clear()


def test_a_browser_that_goes_offline_says_so_and_catches_up_by_itself(visit):
    tab = visit().ready()
    tab.page.context.set_offline(True)
    tab.pick("preset", PRESETS["schools-open"].title)
    expect(tab("#explore-problem")).to_contain_text("cannot be reached")
    with tab.changes("timeline"):
        tab.page.context.set_offline(False)
    expect(tab.ready()("#policy")).to_contain_text("100% of normal at school")
    tab.problems.clear()  # The browser logs the requests that failed.


def test_pages_outlast_a_server_restarted_mid_run_and_mid_fit(visit, tmp_path, england):
    with Server(tmp_path, WAVEBREAK_WORKERS="1") as first:
        fitting = visit("/data", at=first)
        choose(
            fitting, "#upload", "counts.csv", as_csv(counted_outbreak(england)[0], england.codes)
        )
        tab = visit(at=first).ready()
        fitting("#start-fit").click()
        expect(fitting("#cancel-fit")).to_be_visible()
        with tab.page.expect_request(lambda sent: '"again":true' in (sent.post_data or "")):
            tab.open(write_link(Link(scenario(runs=150, days=2000))))
        os.killpg(first.process.pid, signal.SIGKILL)
    tab.status("failed")
    with Server(tmp_path, port=first.port, WAVEBREAK_WORKERS="1"):
        expect(fitting("#toast")).to_contain_text("Your file is kept")
        expect(fitting("#start-fit")).to_be_visible()
        expect(fitting("#own-files")).to_contain_text("counts.csv")
        tab.status("ready")
        for each in tab, fitting:
            each.page.close()
            each.problems.clear()
