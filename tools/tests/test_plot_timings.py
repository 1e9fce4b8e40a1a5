"""Runs tools/plot-timings as a user does."""

import json
import subprocess
import sys
import tempfile
import unittest
from pathlib import Path
from xml.etree import ElementTree

TOOL = Path(__file__).parents[1] / "plot-timings"


class PlotTimings(unittest.TestCase):
    def setUp(self) -> None:
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_tool(self, *arguments: str) -> subprocess.CompletedProcess[str]:
        command = [sys.executable, str(TOOL), *arguments]
        return subprocess.run(command, cwd=self.folder, capture_output=True, text=True, check=False)

    def test_compares_medians_across_formats(self) -> None:
        frames = [{"gpu_ms": t, "passes": {"atrous.0": 1, "atrous.1": t - 1}} for t in (3, 4, 90)]
        capture = {"device": {"name": "<A & B>"}, "size": [4, 3], "frames": frames}
        (self.folder / "a.json").write_text(json.dumps(capture))
        (self.folder / "b.csv").write_text("frame,gpu_ms,atrous.0,ao\r\n0,3,2,1\r\n", "utf-16")
        lines = self.run_tool("a.json", "b.csv", "-o", "plot.svg").stdout.splitlines()
        self.assertEqual(
            [line.replace(" ", "") for line in lines[2:]],
            ["|atrous|4.000|2.000|-50.0%|", "|ao|0.000|1.000||", "|GPUframe|4.000|3.000|-25.0%|"],
        )
        texts = list(ElementTree.parse(self.folder / "plot.svg").getroot().itertext())
        self.assertIn("a.json: <A & B>, 4x3, 3 frames", texts)

    def test_refuses_other_files_in_one_line(self) -> None:
        for text in ("", "{", '{"traceEvents": []}', "a,b\n1,2\n", "gpu_ms\nnan\n"):
            (self.folder / "bad.json").write_text(text)
            result = self.run_tool("bad.json")
            self.assertEqual(result.returncode, 1)
            self.assertRegex(result.stderr, r"\Aerror: bad.json is not a timing capture: .*\n\Z")
