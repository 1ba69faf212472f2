"""Text files in whatever encoding an editor or a spreadsheet gave them."""

import codecs
import re
import stat
from pathlib import Path
from typing import TextIO

from ropesim.errors import InputError, warn

_SAMPLE_BYTES = 1 << 22
# UTF-32 comes first because its mark begins like that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8-sig",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_OTHER_CODE_PAGES = ["cp1250", "cp1251", "cp1253", "cp932", "gbk", "cp949", "cp950"]
# Western words have an accent here and there; other scripts, read as Western, have little else.
_NOT_WESTERN = re.compile(rb"[\x80-\xff]{4}|[\x81\x8d\x8f\x90\x9d]")
_BINARY = re.compile("[\x00-\x08\x0e-\x19]")


def read_text(path: Path, most_bytes: int) -> str:
    """The whole file, with plain newlines, and plain spaces where a web page had others."""
    check_file(path, most_bytes)
    with open_text(path, encoding_of(path)) as file:
        return file.read().lstrip("\ufeff").rstrip("\x1a").replace("\u00a0", " ")


def open_text(path: Path, encoding: str) -> TextIO:
    return path.open(encoding=encoding, errors=_AS_WESTERN)


def check_file(path: Path, most_bytes: float) -> None:
    """Refuse what is missing, unreadable, too large, or a pipe or device that could block."""
    try:
        status = path.stat()
        if stat.S_ISREG(status.st_mode):
            path.open("rb").close()
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path}: no such file; check the path") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise InputError(f"{path}: cannot be read ({reason}); check the path") from None
    if stat.S_ISDIR(status.st_mode):
        raise InputError(f"{path}: is a folder; name a file")
    if not stat.S_ISREG(status.st_mode):
        raise InputError(f"{path}: not a regular file; save its content to a file first")
    if status.st_size > most_bytes:
        raise InputError(
            f"{path}: {status.st_size / 1e6:.0f} MB is beyond the limit of"
            f" {most_bytes / 1e6:g} MB; check that it is the right file, or shorten it"
        )


def encoding_of(path: Path) -> str:
    with path.open("rb") as file:
        sample = file.read(_SAMPLE_BYTES)
    encoding = _unicode_encoding(sample)
    text = sample.decode(encoding or "cp1252", errors="replace")
    if _BINARY.search(text[:4096]):
        raise InputError(f"{path}: not a text file; check that it is the right file")
    if encoding:
        return encoding
    encoding = _code_page(sample)
    # Nothing in a file says which code page it is in, so a letter that depends on it is shown.
    word = re.search(r"\w{0,20}[^\W\x00-\xbf]\w{0,20}", sample.decode(encoding, errors="replace"))
    if word:
        warn(
            f"{path} is not UTF-8 and was read as {encoding};"
            f" if {word.group()!r} is misspelt, save the file as UTF-8"
        )
    return encoding


def _unicode_encoding(sample: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if sample.startswith(mark):
            return encoding
    for encoding, high_bytes in (("utf-16-le", sample[1::2]), ("utf-16-be", sample[::2])):
        if high_bytes.count(0) > len(high_bytes) / 2:
            return encoding
    text = codecs.getincrementaldecoder("utf-8")("replace").decode(
        sample, final=len(sample) < _SAMPLE_BYTES
    )
    # A code page's letters seldom form valid UTF-8 by chance.
    faulty = text.count("\ufffd")
    return "utf-8" if 2 * faulty <= len(text) - len(text.encode("ascii", "ignore")) else None


def _code_page(sample: bytes) -> str:
    if not _NOT_WESTERN.search(sample):
        return "cp1252"
    from charset_normalizer import from_bytes

    lines = [line for line in sample.splitlines() if not line.isascii()]
    best = from_bytes(b"\n".join(lines[:200]), cp_isolation=_OTHER_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def _as_western(error: UnicodeError) -> tuple[str, int]:
    """Stray bytes, as in a line that another editor added to a UTF-8 file."""
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", errors="replace"), error.end


_AS_WESTERN = "ropesim-as-western"
codecs.register_error(_AS_WESTERN, _as_western)
