"""Results as typed records, notes that name keywords, and `read`'s keywords on a Hypergraph."""

import json
import pickle

import pytest

import cest_cli
from cest_cli import Hypergraph, UsageError, families, info, rank, read, scan, solve, solve_batch

MIXED = "a b 2\nb c d 0.1\nc d e 3\nd e f g 1\nx y z 5\n"


def test_every_part_of_a_result_is_read_by_attribute_or_by_key(save):
    result = solve([(1, 2, 3)], lagrangian=True, exact=True, at_most=1)
    assert result.exact.text == result["exact"]["text"] == "1/27"
    assert result.bounds["lower"] == result.bounds.lower == result.bounds[0]
    assert (result.gates[0].outcome, result.support.exact.weights) == ("passed", ["1/3"] * 3)
    found = scan(["4:123124", "3:123"], group_by="edges")
    assert found.groups[0].best[0].bounds.upper == pytest.approx(1)
    assert found["best"][0].line == found.best[0]["line"] == 1
    batch = solve_batch([save("1 2\n")], save("", "out.jsonl"), output=False)
    assert batch.records[0].problem.end == "max"
    assert info([(1, 2), (2, 3)]).max_degree == 2
    with pytest.raises(AttributeError, match="no field 'txt'"):
        _ = result.exact.txt


def test_results_pickle_and_their_dictionaries_are_plain():
    result = pickle.loads(pickle.dumps(solve([(1, 2), (1, 2)], exact=True, at_least=0)))
    record = result.to_dict()
    assert (result.exact.text, type(record["exact"]), type(record["gates"][0])) == ("1", dict, dict)
    assert json.loads(json.dumps(record))["notes"] == record["notes"]


def test_notes_name_keywords_and_the_json_names_flags(save):
    graph = read(save("1 2\n2 1\n3 4\n"))
    for notes in graph.notes, solve(graph).notes, rank(graph).notes, info(graph).notes:
        assert 'duplicates="sum"' in notes[0] and not any(" --" in note for note in notes)
    assert "(--duplicates sum " in solve(graph).to_dict()["notes"][0]
    assert "--by p=3" in rank(graph).to_dict()["notes"][1]


@pytest.mark.parametrize(
    "keywords",
    [
        {"order": 3},
        {"order": 3, "mixed": True},
        {"order": 2, "subsets": True},
        {"largest_component": True},
        {"min_size": 3, "max_size": 3},
        {"unweighted": True},
        {"unweighted": True, "dual": True},
    ],
    ids=str,
)
def test_keywords_do_to_a_hypergraph_what_they_do_to_its_file(save, keywords):
    path = save(MIXED)
    options = {"weighted": True, "header": False}
    wanted = read(path, **options, **({"mixed": "order" not in keywords} | keywords))
    graph = read(path, **options, mixed=True)
    rebuilt = Hypergraph.from_edges(graph, **keywords)
    assert (rebuilt.edge_list, rebuilt.order) == (wanted.edge_list, wanted.order)
    assert rebuilt.given_weights.fractions() == wanted.given_weights.fractions()
    assert solve(graph, **keywords).eigenvalue == solve(wanted).eigenvalue
    assert rank(graph, **keywords).items == wanted.labels.tolist()
    assert graph.edge_count == 5


def test_a_hypergraph_takes_other_weights_and_keeps_its_order():
    graph = Hypergraph.from_edges([(1, 2), (3, 4, 5)], order=4, mixed=True)
    assert Hypergraph.from_edges(graph, largest_component=True).order == 4
    assert solve(families.path(3, 1), weights=[7]).eigenvalue == pytest.approx(7)


def test_a_keyword_for_files_is_refused_by_name():
    with pytest.raises(UsageError, match="header is for a file"):
        solve(families.fano(), header=True)


def test_every_hypergraph_that_is_handed_out_is_of_the_public_class(save):
    for graph in read(save("1 2\n")), families.petersen(4), families.random(3, 5, 4):
        assert type(graph) is cest_cli.Hypergraph


def test_twin_edges_are_compared_by_all_their_typed_digits(save):
    path = save("a,b,weight\n1,2,1\n2,1,1.00000000000000000001\n")
    exact = solve(read(path, duplicates="merge"), exact=True).exact
    assert exact.polynomial == [10**20, -(2 * 10**20 + 1)]


def test_duplicates_cannot_be_counted_once_they_are_merged(save):
    path = save("1 2 3\n3 2 1\n3 4 5\n5 6 7\n")
    with pytest.raises(UsageError, match="Pass it to read"):
        solve(read(path), duplicates="sum")
    summed = read(path, duplicates="sum")
    assert solve(summed, duplicates="sum").eigenvalue == solve(summed).eigenvalue > 2


def test_the_recorded_options_read_the_same_hypergraph_again(save):
    path = save("1 2 3\n3 4\n4 5 6\n")
    settings = solve(read(path, mixed=True), order=3).to_dict()["settings"]
    assert read(path, order=settings["order"], mixed=settings["mixed"]).edge_count == 2


def test_a_result_answers_by_key_and_is_no_sequence():
    result = solve(families.fano())
    assert (result["settings"]["method"], result["problem"]["end"]) == ("auto", "max")
    assert "eigenvalue" in result and "nothing" not in result
    with pytest.raises(TypeError, match="not iterable"):
        list(result)
    with pytest.raises(KeyError):
        result.bounds["nothing"]
    assert rank(families.fano())["items"] == [1, 2, 3, 4, 5, 6, 7]
    assert type(cest_cli.info(families.fano()).to_dict()) is dict


def test_a_bad_line_names_keywords_in_python_and_flags_in_json():
    found = cest_cli.scan(["[[1,2,3],[1,2]]", "[[1,2]]"])
    assert "mixed=True" in found.bad_lines[0].error
    assert "--mixed" in found.to_dict()["bad_lines"][0]["error"]
