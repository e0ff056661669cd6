"""The manual's examples print what it shows, and its links lead somewhere."""

import os
import re
import subprocess

import pytest
import reference
from command import BIN, ROOT

from cest_cli.version import __version__

PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]
DECIMAL = re.compile(r"-?\d+\.\d+(?:e[-+]\d+)?")
NOISE = re.compile(r"\(\d+\.\d+ s\)$|(?<=\d) +\d+ +\d+ +\d\.\de[-+]\d+$")
"""A time, or the runs, iterations and residual of an eigenvalue."""


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(), re.DOTALL)


def with_blocks(language):
    pages = [page for page in PAGES if blocks(page, language)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.name)


@pytest.fixture
def run(tmp_path):
    (tmp_path / "sample_graphs").symlink_to(ROOT / "sample_graphs")
    environment = {**os.environ, "PATH": f"{BIN}:{os.environ['PATH']}"}
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    return lambda *line: subprocess.run(line, cwd=tmp_path, env=environment, text=True, **pipes)


def essence(text):
    """The words of each line, and its decimals to six digits."""
    lines = [NOISE.sub("", line) for line in text.splitlines() if "Compiling" not in line]
    return [
        (DECIMAL.sub("#", line).split(), pytest.approx(list(map(float, DECIMAL.findall(line)))))
        for line in lines
        if line.strip()
    ]


@with_blocks("console")
def test_each_command_prints_what_is_shown(page, run):
    """A line with just … stands for any number of others."""
    examples = re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks(page, "console")), re.M)
    for line, shown in examples:
        done = run("bash", "-o", "pipefail", "-c", line)
        assert done.returncode == ("Gate failed" in shown), (line, done.stdout)
        printed = [(words, numbers.expected) for words, numbers in essence(done.stdout)]
        wanted = [each for each in essence(shown) if each[0] != ["…"]]
        if len(wanted) < len(essence(shown)):
            printed = [each for each in printed if each in wanted]
        assert printed == wanted, line


@with_blocks("python")
def test_each_program_runs(page, run):
    for program in blocks(page, "python"):
        done = run(BIN / "python", "-W", "error::UserWarning", "-c", program)
        assert done.returncode == 0 and done.stdout, done.stdout


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_each_link_leads_somewhere(page):
    for name, anchor in re.findall(r"\]\(([\w./-]*)#?([\w-]*)\)", page.read_text()):
        target = page.parent / name if name else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (name, anchor)


def test_the_citation_has_this_version():
    assert f"\nversion: {__version__}\n" in (ROOT / "CITATION.cff").read_text()


def test_the_reference_is_that_of_the_docstrings():
    assert (ROOT / "docs" / "reference.md").read_text() == reference.page(), "Run: make reference"
