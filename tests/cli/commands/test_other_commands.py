import os
import re

import pytest
from command import ROOT, TWO

from cest_cli import __version__
from cest_cli.cli.group import cest as group


@pytest.mark.parametrize(("k", "count"), [(4, 12), (3, 9)])
def test_extremes(cest, k, count):
    cest(f"generate sunflower -k {k} --degree 5 -o g.txt")
    results = cest.json("extremes g.txt --restarts 8")["results"]
    assert len({tuple(result["problem"].values()) for result in results}) == count
    assert results[0]["eigenvalue"] == pytest.approx(5 ** (1 / k))
    assert re.search(r"laplacian H min +0 +proved", cest("extremes g.txt --restarts 8").stdout)


def test_info(cest):
    cest("generate petersen -o p.txt")
    cest("generate grid -s 2 -o g.txt")
    facts = {"vertices": 20, "edges": 15, "sizes": {"4": 15}, "components": 1, "max_degree": 3}
    assert cest.json("info p.txt").items() >= {**facts, "odd_bipartite": False}.items()
    assert cest.json("info g.txt")["odd_bipartite"] is True
    assert "1 of size 2, 1 of size 3" in cest("info -", stdin="1 2\n3 4 5\n").stdout
    assert "Vertices       0" in cest("info -", stdin='{"incidences": []}').stdout


def test_convert_and_solve(cest):
    cest.write("g.txt", "1 2 3 4\n4 5 6 7\n1 9\n")
    assert cest.json("convert g.txt g.hif")["edges"] == 3
    assert cest.json("solve g.hif --order 4")["eigenvalue"] == pytest.approx(TWO)


def test_generate_blows_up_a_graph_from_a_pipe(cest):
    blown = cest("generate blowup - -k 6", stdin=cest("generate cycle -k 2 -m 3").stdout).stdout
    assert cest.json("solve - --type Q --min", stdin=blown)["eigenvalue"] == pytest.approx(1)


def test_compare(cest):
    cest("generate squid -o g.txt")
    record = cest.json("compare g.txt --min --restarts 5 --plot c.svg")
    assert [r["settings"]["method"] for r in record["results"]] == [
        "auto",
        "cest",
        "dense",
        "power",
        "han",
    ]
    assert [r["accuracy"] for r in record["results"]] == [1] * 5
    assert record["reference"] == {"eigenvalue": pytest.approx(-1.332002986696), "proved": True}
    assert b"power" in cest.files()["c.svg"]
    assert "Skipped nqz: it finds only" in cest("compare g.txt --min --restarts 1").stdout


@pytest.mark.parametrize(
    ("ending", "mark"), [("png", b"\x89PNG"), ("pdf", b"%PDF"), ("svg", b"<?xml")]
)
def test_plots_take_any_label(cest, ending, mark):
    cest.write("$g^$.txt", "$\\frac{$ b c 漢字\n漢字 e f " + "g" * 300)
    cest(f"solve '$g^$.txt' --plot p.{ending}")
    assert cest.files()[f"p.{ending}"].startswith(mark)


@pytest.mark.parametrize(
    ("module", "option"), [("matplotlib", "--plot p.png"), ("distributed", "--scheduler x")]
)
def test_a_missing_extra_says_how_to_install_it(cest, module, option):
    cest.write("g.txt")
    cest.write(f"{module}.py", "raise ImportError")
    done = cest(f"solve g.txt {option}", 2, env={**os.environ, "PYTHONPATH": str(cest.folder)})
    assert "pip install" in done.stderr
    assert "g.adjacency-H-max.csv" not in cest.files()


def test_every_help_has_an_example(cest):
    families = [f"generate {name}" for name in group.commands["generate"].commands]
    for name in ["", *group.commands, *families]:
        assert f"Example:\n    cest {name}" in cest(f"{name} --help").stdout


def test_version_and_completion(cest):
    assert cest("--version").stdout == f"cest {__version__}\n"
    words = {
        "_CEST_COMPLETE": "bash_complete",
        "COMP_WORDS": "cest solve --method p",
        "COMP_CWORD": "3",
    }
    assert cest("", env={**os.environ, **words}).stdout == "plain,power\n"


def test_the_sample_graphs_have_the_values_in_their_note(cest):
    note = (ROOT / "sample_graphs" / "README.md").read_text()
    rows = re.findall(r"^\| `(\S+)` \|.*\| `(--.*)` \| (\S+) \|$", note, re.MULTILINE)
    assert len(rows) == len(list(ROOT.glob("sample_graphs/*"))) - 1
    for name, options, value in rows:
        cest(f"solve {ROOT}/sample_graphs/{name} {options} --expect {value} --require-proof")
