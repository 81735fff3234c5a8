"""Markdown tables, and their marked places in docs/benchmark.md.

    python bench/studies.py | python bench/page.py studies

puts what a script prints between `<!-- studies -->` and the next `<!-- end -->`.
"""

import io
import sys
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, redirect_stdout
from pathlib import Path

PAGE = Path(__file__).resolve().parents[1] / "docs" / "benchmark.md"


def table(headings: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Print each row as it comes."""
    print("|", " | ".join(headings), "|\n|---|" + "--:|" * (len(headings) - 1))
    for row in rows:
        print("|", " | ".join(map(str, row)), "|", flush=True)
    print()


def seconds(value: float | None) -> str:
    return "-" if value is None else f"{value:.1f} s"


def fill(name: str, text: str) -> None:
    """Replace what stands at the place `name`."""
    before, mark, rest = PAGE.read_text("utf-8").partition(f"<!-- {name} -->\n")
    if not mark:
        sys.exit(f"{PAGE} has no line <!-- {name} -->")
    after = rest[rest.index("<!-- end -->") :]
    PAGE.write_text(f"{before}{mark}\n{text.strip()}\n\n{after}", "utf-8", newline="\n")


@contextmanager
def published(name: str, write: bool) -> Iterator[None]:
    """With `write`, what this block prints also goes to the place `name`."""
    with redirect_stdout(io.StringIO()) as text:
        yield
    print(text.getvalue(), end="", flush=True)
    if write:
        fill(name, text.getvalue())


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    fill(sys.argv[1], sys.stdin.read().strip() or sys.exit("the script printed nothing"))
