"""Every example in the docstrings and the manual gives the output shown, and every link leads somewhere."""

import doctest
import pkgutil
import re
import shutil
from importlib import import_module

import pytest

import pyhc

from support.manual import PAGES, ROOT, commands, make_clone, run_command, run_python

MARKDOWN = PAGES + sorted(
    page for folder in ("examples", "fortran", "tests") for page in ROOT.glob(f"{folder}/**/*.md")
)
RECIPES = [page for page in PAGES if page.parent.name == "recipes"]


def name_of(page):
    return str(page.relative_to(ROOT))


def prose(page):
    return re.sub(r"(?ms)^```.*?^```", "", page.read_text())


def links(page):
    """The file and the anchor of each relative link and picture."""
    text = re.sub(r"`[^`]*`", "", prose(page))
    for link in re.findall(r'(?:\]\(|(?:src|href)=")([^)"]+)', text):
        if "://" not in link:
            file, _, anchor = link.partition("#")
            yield (page.parent / file).resolve() if file else page.resolve(), anchor


def anchors(page):
    """As GitHub makes them from headings."""
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


def broken_links(page):
    return [
        (file.name, anchor)
        for file, anchor in links(page)
        if not file.exists() or (anchor and anchor not in anchors(file))
    ]


@pytest.fixture
def clone(tmp_path, monkeypatch):
    make_clone(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_docstrings(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = [module.name for module in pkgutil.walk_packages(pyhc.__path__, "pyhc.")]
    results = [doctest.testmod(import_module(name)) for name in names if not name.endswith("__main__")]
    assert sum(result.failed for result in results) == 0
    assert sum(result.attempted for result in results) > 10


# test_recipes.py runs the recipes' Python.
@pytest.mark.parametrize(
    "page", [page for page in PAGES if ">>> " in page.read_text() and page not in RECIPES], ids=name_of
)
def test_python_examples(page, clone):
    run_python(page)


@pytest.mark.parametrize("page", [page for page in PAGES if commands(page)], ids=name_of)
def test_console_examples(page, clone):
    for command, shown in commands(page):
        program = command.split()[0]
        if program in ("nauty-geng", "gfortran") and not shutil.which(program):
            pytest.skip(f"{program} is not installed")
        printed = run_command(command, clone)
        assert doctest.OutputChecker().check_output(shown, printed, doctest.ELLIPSIS), f"{command}\n{printed}"


def test_the_readme_plans_a_trip_with_the_command_that_make_run_installs():
    assert ".venv/bin/pyhc cheapest examples/stops.csv" in dict(commands(ROOT / "README.md"))
    assert '"$(BIN)/pyhc" cheapest examples/stops.csv' in (ROOT / "Makefile").read_text()


@pytest.mark.parametrize("page", MARKDOWN, ids=name_of)
def test_links_resolve(page):
    assert broken_links(page) == []


def test_a_missing_file_picture_or_heading_is_a_broken_link(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# The `HC` call\n[a](#the-hc-call) [b](page.md#gone) [c](gone.md) `[d](code)`\n"
        '<img src="gone.png">\n```sh\n# gone\n```\n'
    )
    assert broken_links(page) == [("page.md", "gone"), ("gone.md", ""), ("gone.png", "")]


def test_the_index_links_to_every_page():
    index = ROOT / "docs/README.md"
    linked = {file for file, _ in links(index)}
    assert [page.name for page in PAGES[1:] if page != index and page.resolve() not in linked] == []


def test_the_pages_that_the_code_names_exist():
    sources = [
        file for folder in ("pyhc", "benchmarks", "scripts") for file in ROOT.glob(f"{folder}/**/*.py")
    ]
    named = {
        path for file in sources for path in re.findall(r"\b(?:docs|fortran)/[\w/-]+\.md", file.read_text())
    }
    assert named
    assert [path for path in named if not (ROOT / path).exists()] == []
