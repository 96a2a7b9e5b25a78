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
