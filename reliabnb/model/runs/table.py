"""The log's file format, version 1: a CSV table with one line a run.

    R,S,g,error,seconds,reliabnb_log_1

A spreadsheet rounds the numbers that it saves. So the last cell, the record, repeats them exactly
as text, and only the record is read back. It is "r" and the URL-safe Base64, without padding, of

    the inputs in the order of their sorted names, g and the seconds    (little-endian doubles),
    the model's fingerprint, and a CRC-32 of the names and all that     (little-endian 32-bit).
"""

import base64
import codecs
import csv
import io
import math
import re
import struct
import zlib
from contextlib import suppress
from decimal import Decimal
from typing import NamedTuple

from ..errors import LogError

VERSION = 1
_MARK = re.compile(r'(?:^\W*|([,;\t|])[ "]*)reliabnb_log_(\d+)[ "]*([,;\t|]|$)', re.IGNORECASE)
_OWN = ("g", "error", "seconds")  # the columns between the inputs and the record
_TITLES = 20  # lines that may stand above the header
_RESAVE = 'Save it from the spreadsheet as "CSV UTF-8", or give log= another name.'


class Run(NamedTuple):
    """`inputs` are packed doubles, in the order of their sorted names. A failed run has g = NaN."""

    inputs: bytes
    g: float
    seconds: float
    fingerprint: int
    error: str = ""


def pack(point: dict[str, float]) -> bytes:
    """A point as the key of its run."""
    return struct.pack(f"<{len(point)}d", *(point[name] + 0.0 for name in sorted(point)))


def unpack(inputs: bytes, names: list[str]) -> dict[str, float]:
    """The reverse of `pack`."""
    return dict(zip(sorted(names), struct.unpack(f"<{len(names)}d", inputs), strict=True))


def header_for(names: list[str]) -> bytes:
    """The first line of a new log. Excel needs a byte-order mark to read a Greek name."""
    own = [f"{name} (run)" if name in names else name for name in _OWN]
    line = _joined([*map(_as_text, names), *own, f"reliabnb_log_{VERSION}"], ",") + "\n"
    return line.encode("ascii" if line.isascii() else "utf-8-sig")


def _as_text(name: str) -> str:
    """A name on one line, which a spreadsheet will not take for a formula."""
    name = " ".join(name.split())
    return f"'{name}" if name.startswith(("=", "+", "-", "@")) else name


def _joined(cells: list[str], delimiter: str) -> str:
    csv.writer(line := io.StringIO(), delimiter=delimiter, lineterminator="").writerow(cells)
    return line.getvalue()


def _cells(line: bytes, delimiter: str) -> list[str]:
    try:
        text = line.decode("utf-8-sig")
    except UnicodeDecodeError:
        text = line.decode("cp1252", "replace")
    cells = text.split(delimiter)
    if '"' in text:
        with suppress(csv.Error):
            cells = next(csv.reader([text], delimiter=delimiter, skipinitialspace=True))
    return [cell.strip() for cell in cells]


def find_header(data: bytes, path: str) -> tuple[int, str]:
    """The number of the header among the lines of a log, and its delimiter. Other files are refused."""
    for i, line in enumerate(data.splitlines()[:_TITLES]):
        if found := _MARK.search(line.decode("utf-8", "replace")):
            if int(found[2]) != VERSION:
                raise LogError(
                    f"{path} is a log of format {found[2]}, and this release reads format "
                    f"{VERSION}. Upgrade reliabnb, or give log= another name."
                )
            return i, found[1] or found[3] or ","
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        cause = f"it is a workbook or an archive. {_RESAVE}"
    elif data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)) or b"\0" in data[:2]:
        cause = f'it is in UTF-16 ("Unicode text"), or is not text. {_RESAVE}'
    else:
        cause = f"it has no column reliabnb_log_{VERSION}. Give log= another name."
    raise LogError(f"{path} is not a log of runs, and is left as it is: {cause}")


def inputs_in(data: bytes, path: str) -> set[str] | None:
    """The names of a log's inputs, with a vector as one; None if it has no header yet."""
    if not re.search(rb"[\n\r\0]", data):  # it may be the start of our header
        return None
    start, delimiter = find_header(data, path)
    header = _cells(data.splitlines()[start], delimiter)
    own = [f"{name} (run)" if f"{name} (run)" in header else name for name in _OWN]
    if (record := f"reliabnb_log_{VERSION}") in header[1:]:  # the user's own columns follow it
        header = header[: header.index(record)]
    return {name.partition("[")[0] for name in header if name not in own}


class Table:
    """The columns and the dialect of one file, as it was last saved, for a model of these inputs."""

    def __init__(self, data: bytes, names: list[str], path: str) -> None:
        self.names, self.path = names, path
        self.start, self.delimiter = find_header(data, path)
        line = data.splitlines(keepends=True)[self.start]
        self.newline = line[len(line.rstrip(b"\r\n")) :] or b"\n"
        self.comma = False  # whether it is the decimal sign
        self._salt = zlib.crc32("\n".join(sorted(names)).encode())
        header = _cells(line.rstrip(b"\r\n"), self.delimiter)
        wanted = _cells(header_for(names).rstrip(), ",")
        spelt = {name.lower(): name for name in wanted}
        header = [name if name in wanted else spelt.get(name.lower(), name) for name in header]
        self.width = len(header)
        if self.width == 1:
            raise LogError(f"{path} has been saved with all its columns in one. {_RESAVE}")
        first = min((header.index(n) for n in wanted[-4:] if n in header), default=0)
        others = [n for n in header[:first] if n and n not in wanted and "Unnamed" not in n]
        if (missing := [name for name in wanted if name not in header]) or others:
            lacks = f"has no column {', '.join(missing[:9])}" if missing else ""
            has = f"has the input {', '.join(others[:9])}, which this model lacks" if others else ""
            raise LogError(
                f"{path} {', and '.join(filter(None, [lacks, has]))}. If it is the log of another "
                "model, give log= another name. If it was edited, restore its first line and "
                'save it as "CSV UTF-8". Columns of your own go on the right.'
            )
        self._places = [header.index(name) for name in wanted]

    def line(self, run: Run) -> bytes:
        """The run as a line of this file. Its record is written last, so it vouches for the rest."""
        body = run.inputs + struct.pack("<ddI", run.g, run.seconds, run.fingerprint)
        body += struct.pack("<I", zlib.crc32(body, self._salt))
        point = unpack(run.inputs, self.names)
        numbers = [*(point[name] for name in self.names), run.g, round(run.seconds, 4)]
        *shown, seconds = (
            "" if math.isnan(x) else repr(x).replace(".", ".,"[self.comma]) for x in numbers
        )
        error = _as_text(run.error.replace(";", ",")[:300]).encode("ascii", "backslashreplace")
        record = "r" + base64.urlsafe_b64encode(body).decode().rstrip("=")
        cells = [""] * self.width
        for place, cell in zip(
            self._places, [*shown, error.decode(), seconds, record], strict=True
        ):
            cells[place] = cell
        return _joined(cells, self.delimiter).encode() + self.newline

    def run(self, line: bytes, number: int) -> Run | None:
        """The run on a line; None if its record is missing, cut short or damaged."""
        cells = _cells(line, self.delimiter)
        try:
            *shown, error, _, record = (cells[place] for place in self._places)
            body = base64.urlsafe_b64decode(record[1:] + "==")
            inputs, *rest, check = struct.unpack(f"<{8 * len(self.names)}sddII", body)
        except (IndexError, ValueError, struct.error):
            return None
        if check != zlib.crc32(body[:-4], self._salt):
            return None
        run = Run(inputs, *rest)._replace(error=error)
        point = unpack(inputs, self.names)
        exact = [*((name, point[name]) for name in self.names), ("g", run.g)]
        for (name, x), cell in zip(exact, shown, strict=True):
            if cell != repr(x) and _contradicts(cell, x):
                raise LogError(
                    f"Line {number} of {self.path} has been edited: {name} reads {cell}, but the "
                    f"run had {x!r}. Put that back, or delete the line to have it run again."
                )
            self.comma |= self.delimiter != "," and "," in cell and "." not in cell
        return run


def _contradicts(cell: str, x: float) -> bool:
    """Whether the cell is a number that is no rounding of x, whichever its decimal sign."""
    verdicts = []
    for text in (cell.replace(",", ""), cell.replace(".", "").replace(",", ".")):
        with suppress(ArithmeticError, ValueError):
            shown = Decimal(text)
            unit = 10.0 ** int(shown.as_tuple().exponent)
            # Zeros at the end of a whole number may be rounding too, and pandas reads 16 digits.
            slack = max(unit, 1e-12 * abs(x), 5e-3 * abs(x) * (unit == 1 and text.endswith("0")))
            verdicts.append(not abs(float(shown) - x) <= slack)
    return bool(verdicts) and all(verdicts)
