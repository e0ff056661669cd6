"""What the reports say beside a value."""

import re

HARD = "generate random -k 4 -n 300 -m 900 -o hard.txt"


def test_a_value_that_few_runs_reached_says_so(cest):
    cest(HARD)
    text = cest("solve hard.txt --min --method cest --restarts 5 --no-output").stdout
    assert re.search(r"tensor: -[\d.]+ \(reached by only 1 of 5 runs\)", text)
    cest("generate petersen -k 4 -o easy.txt")
    assert "only" not in cest("solve easy.txt --min --eig Z --proof-time 0").stdout.split("Best")[0]


def test_extremes_shows_a_row_before_the_next_problem_ends(cest):
    cest(HARD)
    process = cest.start("extremes hard.txt --time-limit 600")
    try:
        while not (line := process.stdout.readline()).startswith("adjacency H max"):
            assert line
        assert "proved" in line and process.poll() is None
    finally:
        process.kill()
        process.communicate()


def test_a_batch_ends_with_its_eigenvalues(cest):
    cest("generate sunflower -k 4 --degree 16 -o g.txt")
    for _ in "first", "skipped":
        rows = cest("batch g.txt --max --min --results r.jsonl").stdout.splitlines()[1:3]
        assert [row.split()[3:] for row in rows] == [
            ["max", "2.00000000000", "proved"],
            ["min", "-2.00000000000", "proved"],
        ]


def test_an_odd_order_of_mixed_sizes_names_the_ways_to_an_even_one(cest):
    cest.write("g.txt", "1 2 3\n3 4\n")
    error = cest("solve g.txt --mixed --min", 2).stderr
    assert "--order 4" in error and "--max-size 2" in error
    cest("solve g.txt --mixed --min --order 4")
    cest("solve g.txt --mixed --min --max-size 2")


def test_a_zero_from_a_stray_component_names_the_option_that_drops_it(cest):
    cest.write("g.txt", "1 2\n2 3\n1 3\n4 5\n")
    assert "--largest-component" in cest("solve g.txt --type Q --min --expect 0").stderr
    cest("solve g.txt --type Q --min --largest-component --expect 1")
    assert "--largest-component" not in cest("solve g.txt --type L --min").stderr
