import ast
import pickle
import re
from pathlib import Path

import pytest

import cest_cli
from cest_cli import InputError, read
from cest_cli.runtime.messages import option


@pytest.mark.parametrize(
    ("part", "flags", "keywords"),
    [
        (option("--order", 4), "--order 4", "order=4"),
        (option("--mixed"), "--mixed", "mixed=True"),
        (option("--max-iter"), "--max-iter", "max_iter"),
        (option("--method", "auto"), "--method auto", 'method="auto"'),
        (option("--no-header"), "--no-header", "header=False"),
        (option("--split", "'|'"), "--split '|'", "split='|'"),
        (option("--vertex-columns", "1,2"), "--vertex-columns 1,2", 'vertex_columns="1,2"'),
        ("the cell --mixed", "the cell --mixed", "the cell --mixed"),
    ],
)
def test_an_error_names_keywords_in_python_and_flags_in_the_command(part, flags, keywords):
    error = pickle.loads(pickle.dumps(InputError(f"Pass {part} here.")))
    assert (str(error), error.message) == (f"Pass {keywords} here.", f"Pass {flags} here.")


def test_a_refusal_keeps_the_options_of_the_doubts_that_it_repeats(save):
    path = save("1 2 0.5\n2 3 0.25\n3 4 1.5\n", "--mixed.txt")
    with pytest.raises(InputError) as error:
        read(path, strict=True)
    assert "--mixed.txt" in str(error.value)
    assert "weighted=True" in str(error.value)
    assert "--weighted" in error.value.message


def test_no_error_of_the_library_has_a_flag_as_plain_text():
    plain = []
    for path in Path(cest_cli.__file__).parent.rglob("*.py"):
        if path.parent.name in ("cli", "commands", "report", "checker"):
            continue
        for node in ast.walk(ast.parse(path.read_text())):
            if isinstance(node, ast.Raise):
                texts = (c.value for c in ast.walk(node) if isinstance(c, ast.Constant))
                plain += [text for text in texts if re.search(r" --[a-z]|^--\S+ ", str(text))]
    assert plain == []
