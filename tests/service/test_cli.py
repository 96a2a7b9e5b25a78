import json
import subprocess
from pathlib import Path

import pytest

from benchmarks.harness import WAVEBREAK, environment
from tests.support import write_pack


@pytest.fixture
def wavebreak(tmp_path):
    def run(*arguments):
        command, variables = [WAVEBREAK, *map(str, arguments)], environment(tmp_path / "data")
        return subprocess.run(command, cwd=tmp_path, env=variables, capture_output=True, text=True)

    return run


def test_a_preset_a_file_a_link_and_the_api_all_answer_alike(wavebreak, server, tmp_path):
    printed = wavebreak("run", "regional-trigger", "--runs=5", "--seed=3", "--json", "--out=a.json")
    answer = json.loads(printed.stdout)
    assert printed.stderr == ""
    assert (
        answer == json.loads((tmp_path / "a.json").read_text()) == server.run(**answer["scenario"])
    )
    (tmp_path / "plan.json").write_text(json.dumps(answer["scenario"]), "utf-16")
    for source in "plan.json", server.url + answer["link"]:
        assert json.loads(wavebreak("run", source, "--json").stdout) == answer


def test_a_pack_is_found_by_folder_or_by_name(wavebreak, tmp_path):
    folder = write_pack(tmp_path / "data" / "packs" / "tiny")
    answer = json.loads(wavebreak("run", "distancing", "--pack", folder, "--json").stdout)
    assert (answer["scenario"]["pack"], list(answer["regions"])) == ("tiny", ["01", "02", "2A"])
    assert "Deaths by 4 Dec 2022" in wavebreak("run", answer["link"]).stdout


def test_the_full_pack_runs_with_sixteen_bands(wavebreak, study_data):
    pack = study_data / "england"
    printed = wavebreak("run", "distancing", "--pack", pack, "--age-bands=16", "--runs=2", "--json")
    deaths = json.loads(printed.stdout)["summary"]["deaths"]["mean"]
    assert deaths == pytest.approx(146_200, rel=0.04)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["run", "nothing"], "not a file, a link or a preset"),
        (["run", "distancing", "--runs=0"], "runs"),
        (["run", "distancing", "--pack=nowhere"], "no pack called 'nowhere'"),
        (["run", "#v=1&s=" + "e" * 400], "cannot be read"),
        (["run", "distancing", "--runs=1", "--out=no/such.json"], "cannot write"),
        (["serve", "--port=70000"], "--port"),
        (["fit", "regional"], "--cases"),
    ],
)
def test_bad_input_exits_2_with_one_plain_message(wavebreak, arguments, cause):
    refused = wavebreak(*arguments)
    assert refused.returncode == 2
    [message] = refused.stderr.splitlines()
    assert cause in message


def test_a_port_in_use_is_refused_plainly(wavebreak, server):
    refused = wavebreak("serve", "--port", server.port)
    assert (refused.returncode, "already in use" in refused.stderr) == (2, True)


def test_the_validation_page_holds_the_table_that_the_command_prints(wavebreak):
    presets, measures, verdict = wavebreak("validate").stdout.strip().split("\n\n")
    assert presets.count("\n") == measures.count("\n") == 12
    page = (Path(__file__).parents[2] / "docs" / "validation.md").read_text("utf-8")
    assert presets in page and measures in page and verdict.partition(". ")[0] in page
    assert len(json.loads(wavebreak("validate", "--json").stdout)) == 11


@pytest.mark.slow
def test_the_frontier_lists_every_policy_and_marks_the_efficient(wavebreak, tmp_path):
    pack = write_pack(tmp_path / "tiny")
    printed = wavebreak("frontier", "--pack", pack, "--runs=2", "--json", "--out=all.csv")
    policies = json.loads(printed.stdout)["policies"]
    assert len((tmp_path / "all.csv").read_text().splitlines()) == len(policies) + 1 > 400
    assert min(policies, key=lambda policy: policy["social_cost"])["efficient"]
    efficient = [(each["scenario"], each["deaths"]) for each in policies if each["efficient"]]
    options = json.loads(printed.stdout)["menu"]["options"]
    assert options and all((each["scenario"], each["deaths"]) in efficient for each in options)
    assert f"A: {options[0]['words']}" in wavebreak("frontier", "--pack", pack, "--runs=2").stdout
    (tmp_path / "one.json").write_text(json.dumps(policies[77]["scenario"]))
    rerun = json.loads(wavebreak("run", "one.json", "--pack", pack, "--json").stdout)
    assert rerun["summary"]["deaths"]["mean"] == policies[77]["deaths"]


def test_a_report_takes_presets_and_files(wavebreak, tmp_path):
    (tmp_path / "Our plan.json").write_text('{"plan": [{"distancing": 0.3}]}')
    assert wavebreak("report", "distancing", "Our plan.json", "--out=brief.html").returncode == 0
    assert "From “Distancing” to “Our plan”:" in (tmp_path / "brief.html").read_text("utf-8")
