"""Nothing leaves the computer."""

import os
import subprocess
import sys

import pytest

from tests.exams import ROOT

# Prints the variable as it stands at the moment when onnxruntime is first looked for.
WATCHER = """
import os, sys
class Watcher:
    def find_spec(self, name, *rest):
        if name == "onnxruntime":
            print(os.environ.get("ORT_DISABLE_TELEMETRY"), flush=True)
            os._exit(0)
sys.meta_path.insert(0, Watcher())
"""


@pytest.mark.parametrize(
    "code",
    [
        "from grader.intake.scan.pile import check_libraries; check_libraries('pile.pdf')",
        "import grader.intake.scan.worker",
        "import training, onnxruntime",
    ],
    ids=["grade", "worker", "training"],
)
def test_telemetry_is_off_before_onnxruntime_is_imported(code):
    environment = os.environ | {"ORT_DISABLE_TELEMETRY": "0", "PYTHONPATH": str(ROOT)}
    ran = subprocess.run([sys.executable, "-c", WATCHER + code], env=environment, capture_output=True, text=True)
    assert (ran.stdout.strip(), ran.stderr) == ("1", "")


def test_our_templates_make_typst_download_no_package():
    templates = list((ROOT / "templates/typst").iterdir())
    assert templates
    assert [path.name for path in templates if "@preview" in path.read_text(encoding="utf-8")] == []
