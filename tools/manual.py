"""The Python in the manual, for the tests that run it and for the check of its types."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def blocks(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def common_questions() -> dict[str, str]:
    """The line that answers each question in the table that opens the page for scripts."""
    text = (ROOT / "docs" / "scripting.md").read_text()
    return dict(re.findall(r"(?m)^\| (.*)\? \| `(.*)` \|$", text))
