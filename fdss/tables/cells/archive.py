"""The zip file that an xlsx, xlsb or ods workbook is, made safe for the library to open."""

import io
import posixpath
import re
import zipfile
import zlib
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from functools import partial
from itertools import groupby
from xml.etree import ElementTree

from fdss.tables.cells.extent import Extent, Place, Room, Written, extent_of
from fdss.tables.cells.written import in_ods, in_xlsb, in_xlsx, is_plainly_compact
from fdss.tables.limits import MAX_UNPACKED_BYTES

ODS_CONTENT = "content.xml"


class TooMuchUnpackedError(Exception):
    pass


def opened(data: bytes) -> zipfile.ZipFile:
    """Each part has its true size, since the library reads on past the one that it claims."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(part.file_size for part in archive.infolist()) > MAX_UNPACKED_BYTES:
        raise TooMuchUnpackedError
    total = 0
    for part in archive.infolist():
        before, part.file_size = total, 2 * MAX_UNPACKED_BYTES
        # A damaged picture does no harm, and a damaged sheet fails again when it is read.
        with suppress(zipfile.BadZipFile, zlib.error, EOFError), archive.open(part) as file:
            while block := file.read(1 << 22):
                if (total := total + len(block)) > MAX_UNPACKED_BYTES:
                    raise TooMuchUnpackedError
        part.file_size = total - before
    return archive


def sheet_parts(archive: zipfile.ZipFile, names: list[str]) -> dict[str, str]:
    """The part of each of an xlsx or xlsb file's sheets, as far as it can be told."""
    spelled = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
    book = "workbook.bin" if "xl/workbook.bin" in spelled else "workbook.xml"
    try:
        links = ElementTree.fromstring(archive.read(spelled[f"xl/_rels/{book}.rels"]))
        listed = archive.read(spelled[f"xl/{book}"])
        ids = _xml_ids(listed) if book.endswith("xml") else _binary_ids(listed, names)
    except (LookupError, ValueError, ElementTree.ParseError):
        return {}
    parts = {one.get("Id"): posixpath.join("/xl", one.get("Target", ""))[1:] for one in links}
    found = {name: spelled.get(parts.get(link, "").lower()) for name, link in ids.items()}
    return {name: part for name, part in found.items() if part}


def _xml_ids(book: bytes) -> dict[str, str]:
    return {
        sheet.get("name", ""): value
        for sheet in ElementTree.fromstring(book).iterfind(".//{*}sheet")
        for name, value in sheet.items()
        if name.endswith("}id")
    }


def _binary_ids(book: bytes, names: list[str]) -> dict[str, str]:
    """A sheet's record ends in two texts, each after its length: the link and the name."""
    ids = {}
    for name in names:
        text = name.encode("utf-16-le")
        ending = re.escape((len(text) // 2).to_bytes(4, "little") + text)
        if found := re.search(rb"\0\0\0((?:[!-~]\0){1,40})" + ending, book):
            ids[name] = found[1].decode("utf-16-le")
    return ids


def without_strays(
    archive: zipfile.ZipFile, parts: dict[str, str]
) -> tuple[bytes | None, dict[str, list[Place]]]:
    """The xlsx or xlsb file anew if these sheets have strays, and where those were."""
    room, changed, places = Room(), {}, {}
    for name, part in parts.items():
        sheet = archive.read(part)
        if part.lower().endswith(".bin"):
            strays = _strays(name, partial(in_xlsb, sheet), room)
        else:
            strays = (
                [] if is_plainly_compact(sheet) else _strays(name, partial(in_xlsx, sheet), room)
            )
        if strays:
            changed[part], places[name] = _cut(sheet, strays), [one[:2] for one in strays]
    return _repacked(archive, changed) if changed else None, places


def ods_without_strays(archive: zipfile.ZipFile) -> tuple[bytes | None, dict[int, list[Place]]]:
    """The same for an ods file, by each sheet's number. The library loads all of them at once."""
    content, room = archive.read(ODS_CONTENT), Room()
    extents: dict[int, Extent] = {}
    for number, cells in groupby(in_ods(content), key=lambda found: found[0]):
        extents[number] = extent_of(cell for _, cell in cells)
        room.take(f"#{number + 1}", extents[number])
    if not any(extent.has_strays for extent in extents.values()):
        return None, {}
    strays = [(number, one) for number, one in in_ods(content) if not extents[number].holds(one)]
    places = defaultdict(list)
    for number, one in strays:
        places[number].append(one[:2])
    return _repacked(archive, {ODS_CONTENT: _cut(content, (one for _, one in strays))}), places


def _strays(name: str, cells: Callable[[], Iterator[Written]], room: Room) -> list[Written]:
    room.take(name, extent := extent_of(cells()))
    return [one for one in cells() if not extent.holds(one)] if extent.has_strays else []


def _cut(part: bytes, cells: Iterable[Written]) -> bytes:
    pieces, at = [], 0
    for cell in cells:
        pieces += [part[at : cell.span[0]], cell.blank]
        at = cell.span[1]
    return b"".join([*pieces, part[at:]])


def _repacked(archive: zipfile.ZipFile, changed: dict[str, bytes]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as anew:
        for name in set(archive.namelist()):
            anew.writestr(name, changed[name] if name in changed else archive.read(name))
    return packed.getvalue()
