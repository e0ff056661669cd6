"""A batch's line stands only while its input and the version of `cest` are the same."""

import pytest

from cest_cli import solve_batch


def run(path, **options):
    return solve_batch([path], path.with_name("out.jsonl"), output=False, **options)


def test_a_line_of_another_version_is_redone_once(save, monkeypatch):
    path = save("1 2 3\n3 4 5\n")
    with monkeypatch.context() as patch:
        patch.setattr("cest_cli.tasks.batch.fingerprint.__version__", "0.0.1")
        assert [run(path).skipped, run(path).skipped] == [0, 1]
    assert [run(path).skipped, run(path).skipped] == [0, 1]


@pytest.mark.parametrize("option", ["names", "weights_file"])
def test_a_change_in_a_companion_file_redoes_the_job(save, option):
    path, skipped = save("1 2\n2 3\n1 3\n"), []
    for content in "4\n5\n6\n", "4\n5\n6\n", "4\n5\n7\n":
        skipped.append(run(path, **{option: save(content, "other.txt")}).skipped)
    assert skipped == [0, 1, 0]
