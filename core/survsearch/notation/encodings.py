"""From bytes to text, JSON or XML, however the file was saved."""

import codecs
import json
import locale
import re
from xml.etree.ElementTree import Element, ParseError

from survsearch.errors import InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1252", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gb18030", "cp949"]


def decode(content: bytes, notes: list[str], *, is_exact: bool = False) -> str:
    """A legacy code page can only be guessed, so it is noted. With `is_exact`, a doubtful one is refused."""
    encoding = _marked_encoding(content)
    try:
        text = content.decode(encoding or "utf-8")
    except (UnicodeError, LookupError):
        if encoding:
            raise InputError(f"it is marked as {encoding} text, but is not") from None
        _refuse_damaged_utf8(content)
        encoding = _likely_code_page(content)
        if is_exact and encoding not in ("cp1252", locale.getencoding()):
            doubt = "it is in a legacy code page that cannot be told for sure"
            raise InputError(f"{doubt}: save it as UTF-8") from None
        notes.append(f"The text is not Unicode and was read as {encoding}: check any accented names.")
        text = content.decode(encoding, errors="replace")
    if "\0" in text[:4096]:
        raise InputError("it is not a kind of file that can be read here")
    return text.lstrip("\ufeff").rstrip("\x1a\0")


def _marked_encoding(content: bytes) -> str | None:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.7 * len(high_bytes) > 0:
            return encoding
    declared = re.match(rb"\s*<\?xml[^>]*encoding=[\"']([\w-]+)", head)
    # An editor that saves in another encoding leaves the declaration as it was.
    return declared[1].decode() if declared and not declared[1].lower().startswith(b"utf") else None


def _refuse_damaged_utf8(content: bytes) -> None:
    text = content.decode(errors="replace")
    n_bad = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) - n_bad >= 2 * n_bad:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        raise InputError(f"it is UTF-8 text, but line {line} has a damaged character")


def _likely_code_page(content: bytes) -> str:
    from charset_normalizer import from_bytes

    # Notepad and Excel on Windows save in the machine's own code page.
    if (own := locale.getencoding()).startswith("cp") and own not in ("cp1252", "cp65001"):
        return own
    # Western text has lone accents among plain letters; other scripts have whole words of high bytes.
    if not re.search(rb"[\x80-\xff]{4}", content[:200_000]):
        return "cp1252"
    best = from_bytes(content[:200_000], cp_isolation=_CODE_PAGES).best()
    return best.encoding if best else "cp1252"


def parse_json(text: str) -> object:
    try:
        return json.loads(text)
    except RecursionError:
        raise InputError("it is nested too deeply") from None
    except ValueError as error:
        raise InputError(f"it is damaged, or is not JSON ({error})") from None


def parse_xml(text: str) -> Element:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        return ElementTree.fromstring(re.sub(r"^\s*<\?xml[^>]*>", "", text))
    except DefusedXmlException:
        raise InputError("it declares XML entities, which are refused") from None
    except ParseError as error:
        raise InputError(f"its XML is damaged ({error})") from None
