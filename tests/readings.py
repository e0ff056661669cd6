"""Following the advice of `inspect`, with the command's own parser for its options."""

from cest_cli import inspect
from cest_cli.commands.info import command
from cest_cli.formats.options import ReadOptions
from cest_cli.formats.reading import load


def follow(path, words):
    given = command.make_context("info", [str(path), "--strict", *words]).params
    return load(path, ReadOptions.among(given), for_tensor=False)


def offered_readings(path):
    """Each must succeed under --strict, and give the counts that were promised."""
    record = inspect(path)
    graphs = [follow(path, reading["options"]) for reading in record["readings"]]
    for reading, graph in zip(record["readings"], graphs, strict=True):
        counts = reading["vertices"], reading["edges"]
        assert record["sampled"] or counts == (graph.vertex_count, graph.edge_count)
    return graphs
