"""The manual's tables are well formed, and its links lead somewhere."""

import itertools
import re
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", ROOT / "CHANGELOG.md", *sorted((ROOT / "docs").glob("*.md"))]


def prose(page):
    return re.sub(r"(?s)```.*?```", "", page.read_text())


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", text.lower()).replace(" ", "-") for text in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_tables(page):
    for block in prose(page).strip().split("\n\n"):
        lines = block.splitlines()
        if any(line.startswith("|") for line in lines):
            assert all(line.startswith("|") and line.endswith("|") for line in lines), block
            rows = [line.split("|")[1:-1] for line in lines]
            assert len(rows) > 2 and len({len(row) for row in rows}) == 1, block
            rules = [any(re.fullmatch(r" *:?-{3,}:? *", cell) for cell in row) for row in rows]
            assert list(itertools.compress(itertools.count(), rules)) == [1], block
            assert not any(re.fullmatch(r"[\d.,e×%-]+", cell.strip()) for cell in rows[0]), block


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links(page):
    for link in re.findall(r"\]\((?!https://)([^)]*)\)", prose(page)):
        name, _, anchor = link.partition("#")
        target = page.parent / name if name else page
        assert target.is_file(), link
        assert not anchor or anchor in anchors(target), link


def test_the_benchmark_has_filled_each_of_its_places():
    blocks = re.findall(r"(?s)make bench -->(.*?)<!--", (ROOT / "docs/figures.md").read_text())
    assert blocks and all("|---|" in block for block in blocks)
