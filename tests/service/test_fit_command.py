"""`wavebreak fit history`, as it is printed."""

import json
import subprocess
from pathlib import Path

from benchmarks.harness import WAVEBREAK, environment

PACK = Path(__file__).parents[1] / "frozen" / "pack-v1"


def test_a_fit_is_printed_with_its_warnings(tmp_path):
    rows = [
        f"2024-0{1 + day // 28}-{1 + day % 28:02},{20 if day // 7 % 2 else 300}"
        for day in range(56)
    ]
    (tmp_path / "counts.csv").write_text("\n".join(["date,admissions", *rows]))

    def printed(*flags):
        command = [WAVEBREAK, "fit", "history", "counts.csv", "--pack", str(PACK), *flags]
        return subprocess.check_output(command, cwd=tmp_path, env=environment(tmp_path), text=True)

    warnings, text = json.loads(printed("--json"))["warnings"], printed()
    codes = [each["code"] for each in warnings]
    assert codes == [
        "poor_fit",
        "no_normal_life",
        "assumed_no_measures",
        "assumed_figures",
        "assumed_disease",
        "assumed_no_immunity",
    ]
    assert all(f"Warning: {each['text']}" in text for each in warnings)


def test_what_is_stated_is_kept_and_shown_by_a_run(tmp_path):
    rows = [
        f"2024-0{1 + day // 28}-{1 + day % 28:02},{round(1.09**day) + day % 2 * 3}"
        for day in range(45)
    ]
    (tmp_path / "counts.csv").write_text("\n".join(["date,admissions", *rows]))

    def printed(words):
        command = [WAVEBREAK, *words.split(), "--pack", str(PACK), "--json"]
        return json.loads(subprocess.check_output(command, cwd=tmp_path, env=environment(tmp_path)))

    fit = printed(
        "fit history counts.csv --disease rsv --figure latent_days=2 --immune .1,.2,.2,.3"
        " --vaccination from=2024-01-01 --vaccination doses_per_day=50 --at-end normal"
    )
    assert fit["premises"]["disease"] == {"preset": "rsv", "latent_days": 2}
    assert fit["immune"] == [0.1, 0.2, 0.2, 0.3] and fit["r0_low"] < fit["r0"] < fit["r0_high"]
    (tmp_path / "s.json").write_text(
        json.dumps({"baseline": fit["baseline"], "days": 90, "runs": 2})
    )
    run = printed("run s.json")
    assert run["fit"].items() <= fit.items() and run["summary"]["social_cost"]["mean"] == 0
