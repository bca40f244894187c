"""What a station sends: a file of JSON records, or a ZIP of such files."""

import io
import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePosixPath

from core.engine.errors import InputError
from core.engine.text import gettext as _
from inspection.engine.stations.records import RecordError, Run, read_run

MOST_RECORDS = 20_000
LARGEST_MEMBER = 64 * 2**20
LARGEST_ARCHIVE = 512 * 2**20
"""In bytes, unpacked."""
MOST_FAULTS = 50

_OPENS_A_RECORD = re.compile(r'\s*(\[\s*)?\{\s*"')
_SPACE = re.compile(r"\s*")
_WORKBOOK_MEMBERS = {"[Content_Types].xml", "mimetype"}
_UNREADABLE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)


@dataclass(frozen=True)
class Delivery:
    """`runs` pairs each with where it was found; `ignored` are a ZIP's other files."""

    runs: list[tuple[str, Run]]
    ignored: list[str]


def holds_records(name: str, content: bytes) -> bool:
    """Whether this is meant as records, even if it is broken. A workbook is a ZIP too."""
    if not content.startswith(b"PK"):
        return _is_json(name, content)
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return not _WORKBOOK_MEMBERS & set(archive.namelist())
    except _UNREADABLE:
        return name.lower().endswith(".zip")


def read_delivery(name: str, content: bytes) -> Delivery:
    """Every run, or an error that names each broken record."""
    delivery, faults = Delivery([], []), []
    is_archive = content.startswith(b"PK")
    for member, data in _members(content) if is_archive else [(name, content)]:
        where = "".join(filter(str.isprintable, member))[-120:]
        if is_archive and not _is_json(member, data):
            delivery.ignored.append(where)
            continue
        try:
            delivery.runs.extend(_runs(where, data))
        except RecordError as error:
            faults.append(f"{where}: {error}")
        if len(delivery.runs) > MOST_RECORDS:
            raise _too_much()
    if faults or not delivery.runs:
        raise InputError.of({"file": faults[:MOST_FAULTS] or [_("It holds no OpenHTF record.")]})
    return delivery


def _is_json(name: str, content: bytes) -> bool:
    opening = content[:400].decode(json.detect_encoding(content), "ignore")
    return name.lower().endswith((".json", ".jsonl")) or bool(_OPENS_A_RECORD.match(opening))


def _members(content: bytes) -> Iterator[tuple[str, bytes]]:
    try:
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            members = [each for each in archive.infolist() if _is_users_file(each)]
            sizes = [each.file_size for each in members] or [0]
            too_large = max(sizes) > LARGEST_MEMBER or sum(sizes) > LARGEST_ARCHIVE
            if too_large or len(members) > MOST_RECORDS:
                raise _too_much()
            for each in members:
                if each.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise zipfile.BadZipFile  # the others unpack without regard to the stated size
                with archive.open(each) as member:
                    yield each.filename, member.read(each.file_size + 1)
    except InputError:
        raise
    except _UNREADABLE:
        message = _("The ZIP is damaged, has a password, or is not compressed in the usual way.")
        raise InputError("file", message) from None


def _is_users_file(member: zipfile.ZipInfo) -> bool:
    path = PurePosixPath(member.filename)
    return not (member.is_dir() or path.name.startswith(".") or "__MACOSX" in path.parts)


def _too_much() -> InputError:
    message = _("Send at most %(records)s records, or %(size)s MB unpacked, at a time.")
    return InputError("file", message % {"records": MOST_RECORDS, "size": LARGEST_ARCHIVE // 2**20})


def _runs(where: str, data: bytes) -> Iterator[tuple[str, Run]]:
    records = list(_documents(data))
    if not records:
        raise RecordError(_("The file is empty."))
    if len(records) == 1:
        yield where, read_run(records[0])
        return
    for number, record in enumerate(records, 1):
        place = _("record %s") % number
        try:
            yield f"{where}, {place}", read_run(record)
        except RecordError as error:
            raise RecordError(f"{place}: {error}") from None


def _documents(data: bytes) -> Iterator[object]:
    """One record, a list of them, or several in a row."""
    decoder, end = json.JSONDecoder(), 0
    try:
        text = data.decode(json.detect_encoding(data))
        while (gap := _SPACE.match(text, end)) and gap.end() < len(text):
            document, end = decoder.raw_decode(text, gap.end())
            yield from document if isinstance(document, list) else [document]
    except UnicodeDecodeError:
        raise RecordError(_("This is not JSON in UTF-8.")) from None
    except json.JSONDecodeError as error:
        message = _("The JSON is broken or cut off at line %(line)s, column %(column)s.")
        raise RecordError(message % {"line": error.lineno, "column": error.colno}) from None
    except (RecursionError, ValueError):
        raise RecordError(_("The JSON is nested too deeply, or holds an endless number.")) from None
