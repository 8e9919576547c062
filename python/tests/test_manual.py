import re
import runpy
import shutil
from pathlib import Path


def test_the_manuals_python_runs(tmp_path, monkeypatch):
    blocks = re.findall(r"```python\n(.*?)```", Path("docs/using/python.md").read_text(encoding="utf-8"), re.DOTALL)
    for folder in ("networks", "chains"):
        shutil.copytree(folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
    exec("\n".join(blocks), {})
    assert (tmp_path / "out" / "report.html").exists()


def test_the_example_shows_that_the_heavier_tail_costs_more():
    variants = runpy.run_path("python/examples/poisson_or_weibull.py")["comparison"].variants
    poisson, weibull = (variant.paths[0] for variant in variants.values())
    assert poisson["delay_us@1e-9"] < weibull["delay_us@1e-9"] < weibull["worst_case_us"] == poisson["worst_case_us"]
