"""What nbval cannot see: sliders, worked solutions, and the form of a chapter."""

import re

import nbformat
import pytest
from nbclient import NotebookClient

from .course import CHAPTERS, ROOT, read, solutions

every_chapter = pytest.mark.parametrize("path", CHAPTERS, ids=lambda path: path.stem[:2])
# Numbers that are no results: a tolerance, factors of codes, a fractile, a reading of a figure.
QUOTED = {
    "07": {"0.015"},
    "10": {"1.2"},
    "13": {"0.4"},
    "14": {"0.9", "1.4"},
    "15": {"1.6"},
    "16": {"1.645"},
}
STRICT = """
import warnings, reliabnb
from tests.course import drive as _drive
warnings.simplefilter("error", RuntimeWarning)
warnings.simplefilter("error", reliabnb.ReliabilityWarning)
"""


def pictures(cell):
    return sum("image/png" in output.get("data", {}) for output in cell.get("outputs", []))


@every_chapter
def test_explorers_and_solutions_run(path):
    code = nbformat.v4.new_code_cell
    cells, printed, drawn = [code(STRICT)], [], []
    for cell in read(path).cells:
        if cell.cell_type == "code":
            cells.append(code(cell.source))
            drawn.append((cells[-1], pictures(cell)))
            if "rb.explore(" in cell.source:
                cells.append(code("assert _drive(Out[max(Out)])"))
        for source, output in solutions(cell):
            cells.append(code(source))
            printed.append((cells[-1], output))
    book = nbformat.v4.new_notebook()
    book.cells = cells
    NotebookClient(book, resources={"metadata": {"path": ROOT}}).execute()
    for cell, stored in drawn:
        assert pictures(cell) == stored <= 1
    for cell, output in printed:
        assert "".join(part.text for part in cell.outputs).strip() == output.strip()


@every_chapter
def test_decimals_in_the_prose_are_printed_or_given(path):
    """After the theory, a decimal must round from an output, an input or the theory itself."""
    known, claims, started = "", "", False
    for cell in read(path).cells:
        started |= cell.cell_type == "code"
        if cell.cell_type == "markdown" and started and "## Theory" not in cell.source:
            known += " ".join(map(" ".join, solutions(cell)))
            claims += re.sub(r"```.*?```", "", cell.source, flags=re.DOTALL)
        else:
            shown = [o.get("text") or o.data.get("text/plain", "") for o in cell.get("outputs", [])]
            known += " ".join([" ", cell.source, *shown])
    numbers = {float(x) for x in re.findall(r"\d+\.?\d*(?:e-?\d+)?", known)}
    unfounded = {
        claim
        for claim in re.findall(r"\d+\.\d+", claims)
        if not any(abs(x - float(claim)) < 0.51 * 10 ** -len(claim.split(".")[1]) for x in numbers)
    }
    assert unfounded <= QUOTED.get(path.stem[:2], set())


def test_the_contents_and_the_next_links_cover_the_course():
    texts = [" ".join(cell.source for cell in read(path).cells) for path in CHAPTERS]
    assert len(CHAPTERS) >= 17
    assert all(f"({path.name})" in texts[0] for path in CHAPTERS[1:])
    assert all(f"({after.name})" in text for text, after in zip(texts, CHAPTERS[1:], strict=False))


@every_chapter
def test_form(path):
    book = read(path)
    code = [cell for cell in book.cells if cell.cell_type == "code"]
    assert path.stat().st_size < 600_000 and "widgets" not in book.metadata
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    assert max(len(cell.source.splitlines()) for cell in code) <= 25
    assert [pictures(cell) for cell in code if "rb.explore(" in cell.source][:1] == [1]
    assert not any(out.get("name") == "stderr" for cell in code for out in cell.outputs)
    if not path.name.startswith("00"):
        prose = " ".join(cell.source for cell in book.cells if cell.cell_type == "markdown")
        assert 800 <= len(re.sub(r"```.*?```", "", prose, flags=re.DOTALL).split()) <= 2000
        assert sum(len(solutions(cell)) for cell in book.cells) == prose.count("<details>") >= 3
