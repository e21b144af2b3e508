"""Zip archives, read where they are. A member's path is the archive's, then its own name.

Nothing is unpacked to disk and no file stays open, so any thread or process may read a member.
"""

from __future__ import annotations

import errno
import io
import os
import re
import struct
import zipfile
import zlib
from collections.abc import Mapping
from functools import lru_cache
from pathlib import Path

from ..errors import WavematchError
from ..limits import MAX_FILE_BYTES, MAX_PACKING

MAX_MEMBERS = 50_000
_MOST_INDEX_BYTES = 8 * 2**20
# A small archive may pass MAX_PACKING, as a record of mostly zeros does.
_ALWAYS_UNPACKED_BYTES = 32 * 2**20
# zipfile unpacks the other methods without a bound on their size.
_METHODS = (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
_LONGEST_WINDOWS_PATH = 32_767
_ENCRYPTED = 0x41
_LOCAL_HEADER = struct.Struct("<4s22xHH")
_MEMBER_MARK, _EMPTY_MARK = b"PK\x03\x04", b"PK\x05\x06"
_WORKBOOK_PARTS = ("[Content_Types].xml", "META-INF/manifest.xml")
_DAMAGE = (zipfile.BadZipFile, zlib.error, struct.error, EOFError, NotImplementedError, ValueError)


def is_archive(path: Path) -> bool:
    """Return whether `path` is a zip of files. A workbook is a zip too, but is one document."""
    try:
        if not path.is_file():
            return False
        with path.open("rb") as stream:
            if stream.read(4) not in (_MEMBER_MARK, _EMPTY_MARK):
                return False
        return not any(part in members(path) for part in _WORKBOOK_PARTS)
    except (OSError, WavematchError):
        return path.suffix.lower() == ".zip"


def locate(path: Path) -> tuple[Path, str] | None:
    """Return the archive that `path` leads into, and the rest of the path, or else None."""
    if os.path.lexists(path):
        return None
    nearest = next((each for each in path.parents if os.path.lexists(each)), path)
    if nearest == path or not is_archive(nearest):
        return None
    return nearest, path.relative_to(nearest).as_posix()


def members(archive: Path) -> Mapping[str, zipfile.ZipInfo]:
    """Return the files of an archive that is within the limits, by name and in order."""
    try:
        status = archive.stat()
        stamp = (status.st_dev, status.st_ino, status.st_mtime_ns, status.st_ctime_ns)
        return _index(archive, status.st_size, stamp)
    except WavematchError:
        raise
    except (OSError, *_DAMAGE) as error:
        raise _unreadable(archive, error) from None


def read_member(archive: Path, name: str) -> bytes:
    """Return the content of the member `name`."""
    path, info = archive / name, members(archive).get(name)
    if info is None:
        raise _missing(archive, name)
    if is_too_long(path):
        raise WavematchError(
            f"{archive} holds {name[:40]}...{name[-40:]}, whose whole path of {len(str(path)):,} "
            "characters is too long for this system. Pack it again under a shorter name."
        )
    if info.file_size > MAX_FILE_BYTES:
        raise WavematchError(
            f"{path} unpacks to {info.file_size:,} bytes, but the limit is "
            f"{MAX_FILE_BYTES >> 20} MiB. Cut it to the part that you need."
        )
    if info.flag_bits & _ENCRYPTED or info.compress_type not in _METHODS:
        how = (
            "encrypted" if info.flag_bits & _ENCRYPTED else "packed by a method other than Deflate"
        )
        raise WavematchError(f"{path} is {how}. Unpack the archive, and give its folder.")
    try:
        with archive.open("rb") as stream:
            stream.seek(info.header_offset)
            mark, *lengths = _LOCAL_HEADER.unpack(stream.read(_LOCAL_HEADER.size))
            stream.seek(sum(lengths), os.SEEK_CUR)
            # Bounded, since the stated size may be false. Reaching it checks the CRC.
            data = zipfile.ZipExtFile(stream, "r", info).read(info.file_size + 1)
        if mark != _MEMBER_MARK or len(data) != info.file_size:
            raise zipfile.BadZipFile("the content is not what the index states")
    except (OSError, *_DAMAGE) as error:
        raise _unreadable(path, error) from None
    return data


def is_too_long(path: Path) -> bool:
    """Return whether the system refuses `path` for its length."""
    try:
        path.lstat()
    except OSError as error:
        return error.errno == errno.ENAMETOOLONG
    except ValueError:  # Which is how Windows says so. A name may also not fit the encoding.
        return len(str(path)) > _LONGEST_WINDOWS_PATH
    return False


class _IndexFile(io.FileIO):
    """zipfile reads an archive's whole index at once; this refuses one that would take long."""

    def read(self, size: int | None = -1, /) -> bytes:
        if size is not None and size > _MOST_INDEX_BYTES:
            raise _too_many(self.name)
        return super().read(size)


@lru_cache(maxsize=8)
def _index(archive: Path, size: int, stamp: object) -> dict[str, zipfile.ZipInfo]:
    with _IndexFile(archive) as stream, zipfile.ZipFile(stream) as opened:
        infos = [info for info in opened.infolist() if not info.filename.endswith(("/", "\\"))]
    if len(infos) > MAX_MEMBERS:
        raise _too_many(archive)
    unpacked = sum(info.file_size for info in infos)
    if unpacked > max(MAX_PACKING * size, _ALWAYS_UNPACKED_BYTES):
        raise WavematchError(
            f"{archive} unpacks to {unpacked:,} bytes, over the limit of {MAX_PACKING} times its "
            "size. If you trust it, unpack it and give its folder."
        )
    index: dict[str, zipfile.ZipInfo] = {}
    taken = set()
    for info in infos:
        name = _inside(info.filename)
        # On Windows, two names that differ only in case would make one path.
        if os.path.normcase(name) in taken:
            raise WavematchError(
                f"{archive} holds two files called {name}. Unpack it, and keep the right one."
            )
        taken.add(os.path.normcase(name))
        index[name] = info
    return dict(sorted(index.items()))


def _inside(name: str) -> str:
    """Return a member's name as a path that stays under the archive's on every system."""
    parts = re.sub(r"[:\x00-\x1f]", "_", name).replace("\\", "/").split("/")
    return "/".join(part for part in parts if part.strip(". ")) or "_"


def _missing(archive: Path, name: str) -> WavematchError:
    known = members(archive)
    if inner := next((each for each in Path(name).parents if each.as_posix() in known), None):
        return WavematchError(
            f"Cannot read {archive / name}: nothing is read from inside {inner}, which is itself "
            "in an archive. Unpack the outer one."
        )
    if any(each.startswith(f"{name}/") for each in known):
        return WavematchError(f"{archive / name} is a folder. Give the path of a file.")
    alike = [each for each in known if Path(each).name.casefold() == Path(name).name.casefold()]
    advice = f"Did you mean {archive / alike[0]}?" if alike else "Check the name."
    return WavematchError(f"{archive} holds no file called {name}. {advice}")


def _too_many(archive: object) -> WavematchError:
    return WavematchError(
        f"{archive} lists more than the limit of {MAX_MEMBERS:,} files, or of "
        f"{_MOST_INDEX_BYTES >> 20} MiB of names. Unpack it, and give its folder."
    )


def _unreadable(path: Path, error: Exception) -> WavematchError:
    if isinstance(error, PermissionError | FileNotFoundError):
        return WavematchError(f"Cannot read {path}: {error.strerror}. Check the path.")
    return WavematchError(
        f"Cannot read {path}: the archive is damaged or cut short. Download it again."
    )
