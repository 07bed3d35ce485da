"""The manual's commands and examples run, its links lead somewhere, and it omits no key."""

import re
import shlex
import shutil
import tomllib
from pathlib import Path

import pytest
from building import command

from thinres.project.settings import Settings
from thinres.project.validation import SettingsTable
from thinres.seismic.quality import Quality

ROOT = Path(__file__).parents[1]
PAGES = sorted([ROOT / "README.md", *ROOT.glob("docs/*.md"), *ROOT.glob("io/*.md")])


def blocks(page, *languages):
    pattern = rf"^```({'|'.join(languages)})\n(.*?)^```"
    return re.findall(pattern, page.read_text("utf-8"), re.MULTILINE | re.DOTALL)


def add_to_demo(text):
    with Path("demo/survey.toml").open("a", encoding="utf-8") as project:
        project.write(f"\n{text}")


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if blocks(page, "console", "python")],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path, monkeypatch):
    """With few pseudo-wells, for speed."""
    monkeypatch.chdir(tmp_path)
    quick, make_demo = "[pseudo_wells]\ncount = 3000\n", "thinres example demo"
    if f"$ {make_demo}" not in page.read_text("utf-8"):
        shutil.copytree(ROOT / "example_survey", "demo", ignore=shutil.ignore_patterns("results"))
        add_to_demo(quick)
    names = {}
    for language, text in blocks(page, "console", "python", "toml"):
        if language == "toml" and page.name == "tutorial.md":
            add_to_demo(text)
        if language == "python":
            exec(compile(text, page.name, "exec"), names)
        for line in re.findall(r"^\$ (.*)", text, re.MULTILINE):
            program, *words = shlex.split(line)
            assert program == "thinres"
            result = command(*words)
            assert result.returncode == 0, result.stderr
            if line == make_demo:
                add_to_demo(quick)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_and_tables_are_real(page):
    for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", page.read_text("utf-8")):
        assert (page.parent / target).exists(), target
    for _, text in blocks(page, "toml"):
        table = tomllib.loads(text)
        if text.startswith("["):
            Settings.model_validate(table)


def test_every_key_and_flag_is_documented():
    text = "".join(
        (ROOT / "docs" / name).read_text("utf-8")
        for name in ("project-file.md", "input-files.md", "thin-bed.md")
    )
    keys = {key for section in SettingsTable.__subclasses__() for key in section.model_fields}
    assert [key for key in keys if not re.search(rf"[`\[]{key}\b", text)] == []
    outputs = (ROOT / "docs/outputs.md").read_text("utf-8")
    assert all(f"| {flag.value} | `{flag.name.lower()}`" in outputs for flag in Quality)
