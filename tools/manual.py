"""The Python in the manual, for the tests that run it and for the check of its types."""

import re
from pathlib import Path

ROOT = Path(__file__).parents[1]


def blocks(page: str) -> list[str]:
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)


def function_sections() -> dict[str, tuple[str, str]]:
    """The signature and the example in each function's section of the page for scripts."""
    text = (ROOT / "docs" / "scripting.md").read_text()
    found = re.findall(r"(?s)### `(\w+)`\n\n```\n(.*?)```.*?```python\n(.*?)```", text)
    return {name: (" ".join(signature.split()), example) for name, signature, example in found}


def common_questions() -> dict[str, str]:
    """The line that answers each question in the table that opens the page for scripts."""
    text = (ROOT / "docs" / "scripting.md").read_text()
    return dict(re.findall(r"(?m)^\| (.*)\? \| `(.*)` \|$", text))
