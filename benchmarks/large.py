"""Large problems that no theorem settles alone, as whole processes with the default settings.

    CEST_DATA=folder python benchmarks/large.py

Beside each stands `--method cest` with a time limit of as many seconds, and at least 10. The folder
holds `published/`, with the data sets as their authors publish them.
"""

import contextlib
import tempfile
from pathlib import Path

from harness import CEST, DATA, best_of, duration, heading, ratio, row, timed

GENERATED = {
    "random.txt": "random -k 4 -n 500000 -m 1000000 --seed 1",
    "smaller.txt": "random -k 4 -n 100000 -m 200000 --seed 1",
    "tight-cycle.txt": "tight-cycle -k 4 -m 100001",
    "cycle.txt": "cycle -k 4 -m 500",
    "longer-cycle.txt": "cycle -k 4 -m 2000",
}
CASES = [
    ("random.txt", "--type L"),
    ("random.txt", "--min"),
    ("tight-cycle.txt", "--type L"),
    ("threads-math-sx", "--order 4 --min"),
    ("threads-math-sx", "--mixed --order 4 --type L"),
    ("tags-ask-ubuntu", "--mixed --order 4 --type L"),
    ("email-Enron", "--mixed --min"),
    ("email-Enron", "--mixed --order 4 --min"),
    ("tags-ask-ubuntu", "--order 3 --p 1.5"),
]
LEAST_SECONDS = 10


def solving(file: object, options: str = "") -> tuple[object, ...]:
    return CEST, "solve", file, "--json", "--no-output", *options.split()


def searches() -> None:
    heading("Input", "Options", "Value", "Status", "Time", "CEST alone", "Its status")
    for name, options in CASES:
        if name not in GENERATED and DATA is None:
            continue
        file = name if name in GENERATED else DATA / "published" / name
        ours = timed(*solving(file, options))
        limit = max(ours.seconds, LEAST_SECONDS)
        theirs = timed(*solving(file, f"{options} --method cest --time-limit {limit}")).record
        value, status = ours.record["eigenvalue"], ours.record["status"]
        others = f"{theirs['eigenvalue']:.11g}", theirs["status"]
        row(name, f"`{options}`", f"{value:.11g}", status, duration(ours.seconds), *others)


def beside_simpler_jobs() -> None:
    heading("Measure", "Ratio", "cest", "The other")
    for title, ours, theirs in [
        (
            "H max of L on 10^6 random edges, over H max of Q",
            solving("random.txt", "--type L --require-proof"),
            solving("random.txt", "--type Q --require-proof"),
        ),
        (
            "`info` on 200,000 random edges, over a solve",
            (CEST, "info", "smaller.txt"),
            solving("smaller.txt"),
        ),
        (
            "`check` of its certificate, over the solve that writes it",
            (CEST, "check", "proof.json"),
            solving("smaller.txt", "--certificate proof.json"),
        ),
    ]:
        other = best_of(3, *theirs)
        ratio(title, best_of(3, *ours).seconds, other.seconds, theirs_over_ours=False)
    long, short = (best_of(2, CEST, "connectivity", f"{n}cycle.txt") for n in ("longer-", ""))
    title = "`connectivity` of a loose cycle of 2,000 edges, over one of 500"
    ratio(title, long.seconds, short.seconds, theirs_over_ours=False)
    sizes = (f"{timing.megabytes:.0f} MB" for timing in (long, short))
    row("… its peak memory", f"{long.megabytes / short.megabytes:.2f}", *sizes)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(Path(folder)):
        timed(CEST, "compile", "-k", 3, "-k", 4, "-k", 18)
        for name, family in GENERATED.items():
            timed(CEST, "generate", *family.split(), "-o", name)
        searches()
        print()
        beside_simpler_jobs()
