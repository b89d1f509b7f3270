import doctest
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import treekern

REPOSITORY = Path(__file__).parents[2]
PAGES_WITH_PYTHON = [
    str(page.relative_to(REPOSITORY))
    for page in [REPOSITORY / "README.md", *sorted(REPOSITORY.glob("docs/**/*.md"))]
    if "```pycon" in page.read_text()
]


def run(*arguments):
    return subprocess.run(
        [sys.executable, *arguments], check=True, capture_output=True, text=True
    ).stdout


def test_classify_sentences(repository):
    assert "test accuracy: 100.0%" in run(repository / "examples/classify_sentences.py")


@pytest.mark.parametrize("page", PAGES_WITH_PYTHON)
def test_the_docs_show_what_happens(page, repository, monkeypatch):
    monkeypatch.chdir(repository)
    text = "\n".join(re.findall(r"```pycon\n(.*?)```", Path(page).read_text(), re.DOTALL))
    outcome = doctest.DocTestRunner().run(
        doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    )
    assert (outcome.failed, outcome.attempted > 0) == (0, True)


def test_the_walk_from_sentences_to_a_ranker(repository, tmp_path):
    pytest.importorskip("en_core_web_sm", reason="spaCy's English model is not installed")
    shutil.copytree(repository / "examples", tmp_path / "examples")
    environment = {**os.environ, "PATH": f"{Path(sys.executable).parent}:{os.environ['PATH']}"}
    page = (repository / "docs/records.md").read_text()
    (walk,) = re.findall(r"```shell-session(.*?)\n```", page, re.DOTALL)
    for step in walk.split("\n$ ")[1:]:
        command, _, shown = step.partition("\n")
        printed = subprocess.check_output(
            command, shell=True, cwd=tmp_path, env=environment, stderr=subprocess.STDOUT, text=True
        )
        assert printed.strip() == shown


def test_the_package_is_typed_and_light():
    assert {"py.typed", "_native.pyi"} <= {
        path.name for path in Path(treekern.__file__).parent.iterdir()
    }
    probe = "import sys, treekern; treekern.gram(['a']); print(*sys.modules)"
    assert not {"sklearn", "nltk", "pandas", "dask", "tree_sitter"} & set(run("-c", probe).split())
    assert all(hasattr(treekern, name) for name in treekern.__all__)
