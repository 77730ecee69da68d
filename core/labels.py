"""Shortening names so that they can still be told apart in a narrow list."""

import re
from collections import Counter, defaultdict
from collections.abc import Sequence
from itertools import takewhile
from typing import NamedTuple

ELLIPSIS = "…"


class Label(NamedTuple):
    text: str
    left_out: str = ""  # the start of the name that an ellipsis stands for

    def name_for(self, typed: str) -> str:
        """The name that is meant if the text is edited. What was left out stays with its mark."""
        is_kept = self.left_out and typed.startswith(ELLIPSIS)
        return self.left_out + typed.removeprefix(ELLIPSIS) if is_kept else typed


def labels_for(names: Sequence[str], room: int, filler: str) -> list[Label]:
    """If a name has more letters than there is `room` for, all lose the word `filler`.

    Those that start alike and are still too long then lose the words that they all start with.
    """
    texts = list(names)
    if any(len(name) > room for name in names):
        texts = ["".join(name.rsplit(filler, 1)) or name for name in names]
        counts = Counter(texts)
        texts = [
            text if counts[text] == 1 else name for text, name in zip(texts, names, strict=True)
        ]
    families = defaultdict(list)
    for text in texts:
        families[_words_of(text)[0]].append(text)
    starts = {word: _shared_start(family, room) for word, family in families.items()}
    left_out = (starts[_words_of(text)[0]] for text in texts)
    return [
        Label(ELLIPSIS + text.removeprefix(start), start) if start else Label(text)
        for text, start in zip(texts, left_out, strict=True)
    ]


def _shared_start(texts: list[str], room: int) -> str:
    """Each keeps at least its last word."""
    if len(texts) < 2 or all(len(text) <= room for text in texts):
        return ""
    columns = zip(*(_words_of(text)[:-1] for text in texts), strict=False)
    return "".join(words[0] for words in takewhile(lambda words: len(set(words)) == 1, columns))


def _words_of(text: str) -> list[str]:
    """Each has the mark that ends it."""
    return re.findall(r"[^ _.-]*[ _.-]|.+", text) or [""]
