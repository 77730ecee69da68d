"""Writing a benchmark's results into its place in docs/figures.md."""

import re
from pathlib import Path

PAGE = Path(__file__).resolve().parents[2] / "docs" / "figures.md"
_lines = []


def line(text=""):
    _lines.append(text)
    print(text, flush=True)


def row(*cells):
    line(f"| {' | '.join(map(str, cells))} |")


def aim(reached, least=None, goal=None, form="{:g}×"):
    """Tell how a figure stands against our own minimum and goal, which the page leaves out."""
    for name, wanted in (("minimum", least), ("goal", goal)):
        if wanted:
            print(f"    {name} {form.format(wanted)}: {'met' if reached >= wanted else 'MISSED'}")


def header(*cells):
    line()
    row(*cells)
    line("|" + "---|" * len(cells))


def sentence(text):
    line()
    line(text)


def publish(part):
    """Put the lines so far between the comments that name `part`."""
    opening, closing = f"<!-- {part}: written by make bench -->", f"<!-- end of {part} -->"
    block = "\n".join([opening, *_lines, "", closing])
    text, found = re.subn(f"(?s){opening}.*{closing}", lambda _: block, PAGE.read_text())
    if not found:
        raise SystemExit(f"{PAGE.name} has no place for {part}")
    PAGE.write_text(text)
    _lines.clear()
