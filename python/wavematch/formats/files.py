"""Reading and writing files so that nothing is lost."""

from __future__ import annotations

import contextlib
import errno
import hashlib
import os
import re
import secrets
import shutil
import stat
import sys
import time
import unicodedata
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path, PurePath
from typing import TypeAlias, TypeGuard

from ..errors import WavematchError
from ..limits import MAX_FILE_BYTES
from ..validation import true_or_false
from .archive import is_archive, is_too_long, locate, members, read_member

PathLike: TypeAlias = str | os.PathLike[str]

_STEM_BYTES = 120
_ON_WINDOWS = sys.platform == "win32"
_WINDOWS_DEVICE = re.compile(r"(con|prn|aux|nul|(com|lpt)[\d¹²³]) *(\.|$)", re.IGNORECASE)
_NOT_IN_A_WINDOWS_NAME = re.compile(r'[<>:"|?*\x00-\x1f]|[. ]\Z')
_USUAL_WINDOWS_PATH = 259  # characters, unless long paths are enabled
_IN_USE = (5, 32)  # Windows' ERROR_ACCESS_DENIED and ERROR_SHARING_VIOLATION
_PAUSES = (0.01, 0.03, 0.1, 0.3, 0.6)  # s
_NO_RECORD_ENDS = (
    *(".vt2", ".dt2", ".json", ".html", ".png", ".pdf", ".md", ".tcl", ".xml", ".zip", ".gz"),
)
_NO_RECORD_STARTS = ("_searchresults", "_readme", "readme", "thumbs.db", "desktop.ini", ".", "~$")


def is_path(value: object) -> TypeGuard[PathLike]:
    """Return whether `value` can name a file."""
    return isinstance(value, str | os.PathLike)


def as_path(path: object) -> Path:
    """Return `path` as a Path."""
    if not is_path(path) or "\0" in str(path) or not str(path):
        raise WavematchError(f"A file's path must be a str or a Path, not {path!r:.60}.")
    return path if isinstance(path, Path) else Path(path)


def read_bytes(path: PathLike) -> bytes:
    """Return the content of a file that is within the size limit. It may be inside a zip."""
    path = as_path(path)
    if inside := locate(path):
        return read_member(*inside)
    try:
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if path.is_dir() else "a device or a pipe"
            raise WavematchError(f"{path} is {kind}. Give the path of a file.")
        if status.st_size > MAX_FILE_BYTES:
            raise WavematchError(
                f"{path} holds {status.st_size:,} bytes, but the limit is "
                f"{MAX_FILE_BYTES >> 20} MiB. Cut it to the part that you need."
            )
        return path.read_bytes()
    except OSError as error:
        raise _read_error(path, error) from None


def is_file(path: PathLike) -> bool:
    """Return whether `path` is a file, on disk or inside a zip."""
    inside = locate(as_path(path))
    return inside[1] in members(inside[0]) if inside else os.path.isfile(path)  # noqa: PTH113


def is_folder(path: PathLike) -> bool:
    """Return whether `path` is a folder, a zip, or a folder inside a zip."""
    path = as_path(path)
    return os.path.isdir(path) or is_archive(path) or bool(_packed_under(path))  # noqa: PTH112


def list_folder(path: PathLike) -> list[Path]:
    """Return a folder's entries, by name. Those of a zip are its files, however deep they lie."""
    path = as_path(path)
    if is_archive(path):
        return [path / name for name in members(path)]
    try:
        return _packed_under(path) or sorted(path.iterdir(), key=lambda entry: entry.name)
    except OSError as error:
        raise _read_error(path, error) from None


def _packed_under(path: Path) -> list[Path]:
    inside = locate(path)
    if inside is None or inside[1] in members(inside[0]):
        return []
    archive, folder = inside
    return [archive / name for name in members(archive) if name.startswith(f"{folder}/")]


def may_be_record(path: Path) -> bool:
    """Return whether a folder's entry could hold acceleration, to judge by its name."""
    name = path.name.casefold()
    return not (name.endswith(_NO_RECORD_ENDS) or name.startswith(_NO_RECORD_STARTS))


def record_files(path: PathLike) -> list[Path]:
    """Return the files of records in a zip, to be read all at once; for any other file, itself."""
    path = as_path(path)
    if not is_archive(path):
        return [path]
    sizes = {path / name: info.file_size for name, info in members(path).items()}
    files = list(filter(may_be_record, sizes))
    if not files:
        nested = any(each.suffix.lower() == ".zip" for each in sizes)
        advice = "Unpack it, and give the zip inside." if nested else "Check the download."
        raise WavematchError(f"{path} holds no file of acceleration. {advice}")
    if (size := sum(sizes[each] for each in files)) > MAX_FILE_BYTES:
        raise WavematchError(
            f"The records in {path} unpack to {size:,} bytes, but the limit for reading them at "
            f"once is {MAX_FILE_BYTES >> 20} MiB. Name those that you need, such as {files[0]}."
        )
    return files


def record_file(path: PathLike) -> Path:
    """Return the one file of records that `path` is, or holds as a zip."""
    first, *others = record_files(path)
    if others:
        raise WavematchError(
            f"{os.fspath(path)} holds {len(others) + 1} files of records. Name one, such as "
            f"{first}, or read them all with read_records."
        )
    return first


def sha256(data: bytes) -> str:
    """Return the hash that summaries give for a file."""
    return hashlib.sha256(data).hexdigest()


def stored_path(path: PathLike) -> str:
    """Return a path as summaries and pages give it: with forward slashes, on every system."""
    return path.as_posix() if isinstance(path, PurePath) else os.fspath(path).replace(os.sep, "/")


def hashed(paths: Iterable[PathLike]) -> list[dict[str, str]]:
    """Return each file's path and hash, as a summary lists its inputs."""
    return [
        {"path": stored_path(own), "sha256": sha256(read_bytes(own))}
        for own in dict.fromkeys(paths)
    ]


def safe_stem(text: str) -> str:
    """Return a file stem, made from a user's text, that is harmless in a path, shell or script.

    Different texts can give the same stem.
    """
    stem = re.sub(r"[^\w.+-]+", "_", unicodedata.normalize("NFC", text))
    stem = re.sub(r"\.\.+", ".", stem).encode()[:_STEM_BYTES].decode(errors="ignore")
    stem = stem.lstrip("._+-").rstrip("._") or "record"
    return f"_{stem}" if _WINDOWS_DEVICE.match(stem) else stem


def check_folder(folder: PathLike, *, needed_bytes: int = 0) -> None:
    """Refuse a folder that cannot be made or written to, or has no room. Nothing is created."""
    folder = as_path(folder)
    _check_names(folder)
    try:
        nearest = next(p for p in (folder, *folder.absolute().parents) if os.path.lexists(p))
        if not nearest.is_dir():
            raise WavematchError(f"Cannot write in {folder}: {nearest} is not a folder.")
        if is_too_long(folder):
            raise OSError(errno.ENAMETOOLONG, "File name too long")
        # Not by tempfile, which on Windows takes a denial for a name in use, and tries for hours.
        probe = _temporary_in(nearest)
        try:
            with probe.open("xb", buffering=0) as stream:
                stream.write(b"\0")
        finally:
            with contextlib.suppress(OSError):
                probe.unlink()
        if shutil.disk_usage(nearest).free < needed_bytes:
            raise OSError(errno.ENOSPC, os.strerror(errno.ENOSPC))
    except OSError as error:
        raise _write_error(folder, error) from None


def _check_names(path: Path) -> None:
    """Refuse a name that Windows would reject, alter, or take for a device or a hidden stream."""
    for name in path.parts[bool(path.anchor) :] if _ON_WINDOWS else ():
        if _WINDOWS_DEVICE.match(name):
            fault = f"keeps the name {name} for a device"
        elif name != ".." and (found := _NOT_IN_A_WINDOWS_NAME.search(name)):
            fault = f"allows no {found[0]!r} {'at the end of' if found[0] in '. ' else 'in'} a name"
        else:
            continue
        raise WavematchError(f"Cannot write {path}: Windows {fault}. Choose another name.")


def check_distinct(paths: Iterable[Path]) -> None:
    """Refuse two results that would be one file, and a name that no file can have."""
    seen = set()
    for path in paths:
        _check_names(path)
        # Folded, because Windows and macOS take names that differ in case for one file.
        key = os.path.realpath(path).casefold()
        if key in seen:
            raise WavematchError(f"Two results would both be {path}. Give them different names.")
        seen.add(key)


def check_outputs(
    paths: Iterable[PathLike], *, overwrite: bool = False, inputs: Iterable[PathLike] = ()
) -> None:
    """Refuse paths that repeat, that are among `inputs`, or that exist unless `overwrite`."""
    true_or_false("overwrite", overwrite, lenient=True)
    protected = {_identity((locate(path) or [path])[0]) for path in map(as_path, inputs)}
    outputs = [as_path(path) for path in paths]
    check_distinct(outputs)
    for path in outputs:
        # Resolved, because `new/../seed` only leads to the seed once `new` has been made.
        real = Path(os.path.realpath(path))
        if not os.path.lexists(path) and not os.path.lexists(real):
            continue
        identity = _identity(real)
        if identity is not None and identity in protected:
            raise WavematchError(
                f"{path} is an input, and inputs are never overwritten. Write somewhere else."
            )
        if identity is not None and not real.is_file():
            raise WavematchError(f"{path} exists and is not a file. Choose another name.")
        if not overwrite:
            raise _exists_error(path)


def write_files(
    files: Mapping[Path, bytes], *, overwrite: bool = False, inputs: Iterable[PathLike] = ()
) -> None:
    """Write all of the files or none, and make their folders.

    All of them reach the disk under temporary names before the first takes its own. If one then
    cannot, those before it are put back as they were.
    """
    check_outputs(files, overwrite=overwrite, inputs=inputs)
    staged: dict[Path, Path] = {}
    earlier: dict[Path, Path] = {}
    published: list[Path] = []
    try:
        for path, data in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            staged[path] = _temporary_in(path.parent)
            with staged[path].open("xb") as stream:
                stream.write(data)
                stream.flush()
                os.fsync(stream.fileno())
            if overwrite and len(files) > 1 and os.path.lexists(path):
                earlier[path] = _temporary_in(path.parent)
                _keep(path, earlier[path])
        for path, temporary in staged.items():
            _publish(temporary, path, overwrite)
            published.append(path)
    except BaseException as error:
        stuck = "".join(_take_back(own, earlier.pop(own, None)) for own in published)
        if isinstance(error, OSError):
            raise WavematchError(f"{_write_error(path, error)}{stuck}") from None
        raise
    finally:
        for temporary in *staged.values(), *earlier.values():
            with contextlib.suppress(OSError):
                temporary.unlink()


def _keep(path: Path, copy: Path) -> None:
    if not path.is_symlink():
        with contextlib.suppress(OSError):  # Not every file system has links.
            os.link(path, copy)
            return
    shutil.copy2(path, copy, follow_symlinks=False)


def _take_back(path: Path, earlier: Path | None) -> str:
    """Put the `earlier` file, or none, in the place of `path`. Return words if that fails."""
    try:
        if earlier is None:
            when_free(path.unlink)
        else:
            when_free(lambda: earlier.replace(path))
    except OSError:
        kept = "" if earlier is None else f" The earlier one is {earlier}."
        return f" {path} is already new, and could not be taken back.{kept}"
    return ""


def _temporary_in(folder: Path) -> Path:
    return folder / f".wavematch-{secrets.token_hex(8)}.tmp"


def _publish(temporary: Path, path: Path, overwrite: bool) -> None:
    if not overwrite:
        # A link, unlike a rename, fails if another process has taken the name since the check.
        try:
            os.link(temporary, path)
            return
        except OSError:  # Also where the file system has no links.
            if os.path.lexists(path):
                raise _exists_error(path) from None
    when_free(lambda: temporary.replace(path))


def when_free(change: Callable[[], object]) -> None:
    """Move or remove a file, and wait about a second for it if another program has it open.

    On Windows, virus scanners and programs that synchronise folders briefly hold each new file.
    """
    for pause in _PAUSES:
        try:
            change()
            return
        except PermissionError as error:
            if getattr(error, "winerror", None) not in _IN_USE:
                raise
        time.sleep(pause)
    change()


def _identity(path: Path) -> tuple[int, int] | str | None:
    try:
        status = path.stat()
    except OSError:
        return None
    # Some network and cloud drives on Windows give every file the number 0.
    return (status.st_dev, status.st_ino) if status.st_ino else os.path.realpath(path).casefold()


def _exists_error(path: Path) -> WavematchError:
    return WavematchError(
        f"{path} already exists. Write somewhere else, or give overwrite=True (--overwrite)."
    )


def _read_error(path: Path, error: OSError) -> WavematchError:
    held = _ON_WINDOWS and isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
    advice = "Close the program that has it open." if held else "Check the path."
    return WavematchError(f"Cannot read {path}: {error.strerror}. {advice}{_if_long(path, error)}")


def _write_error(path: Path, error: OSError) -> WavematchError:
    if error.errno in (errno.ENOSPC, errno.EDQUOT):
        return WavematchError(f"Cannot write {path}: the disk is full. Free some space.")
    held = isinstance(error, PermissionError) and os.path.isfile(path)  # noqa: PTH113
    advice = "Close the program that has it open, or choose" if held else "Choose"
    return WavematchError(
        f"Cannot write {path}: {error.strerror}. {advice} another place.{_if_long(path, error)}"
    )


def _if_long(path: Path, error: OSError) -> str:
    """Return a hint where Windows may have said that a path is missing because it is too long."""
    if not (_ON_WINDOWS and isinstance(error, FileNotFoundError)):
        return ""
    length = max(len(str(Path(own).absolute())) for own in (path, error.filename or path))
    if length <= _USUAL_WINDOWS_PATH - 12:  # A folder must leave room for a short name.
        return ""
    return (
        f" A path of {length:,} characters may be too long for Windows, unless long paths are "
        "enabled there."
    )
