"""Bytes in any encoding to UTF-8."""

import codecs
import re
from itertools import islice, pairwise

import charset_normalizer

from rbsbm.errors import InputError
from rbsbm.phrases import examples
from rbsbm.reading.decisions import Decisions
from rbsbm.reading.formats.files import File
from rbsbm.reading.options import is_encoding

_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF8: "utf-8",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_LATIN_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "mac_roman", "cp850")
_OTHER_PAGES = ("cp1251", "cp1253", "cp1255", "cp1256", "cp874", "cp932", "gb18030", "euc_kr", "cp950")
# The letters that a language adds to a-z, in order of preference among equals.
_ALPHABETS = (
    "àâæçéèêëîïôœùûüÿ äöüß áéíñóúüºª áàâãçéêíóôõú àèéìòù åäöæøé "
    "ąćęłńóśźż áčďéěíňóřšťúůýžľĺŕôä áéíóöőúüű ăâîşţ čćđšž çğıöşü ąčęėįšųūž āčēģīķļņšūž"
)
# For a guess: what all its words together look like when it may be wrong, and the pages that may be right.
_DOUBTFUL = {
    "euc_kr": (".{,12}", ("gb18030", "cp950")),
    "cp950": (".{,12}", ("gb18030", "euc_kr")),
    "cp874": (".{,24}", ("gb18030", "cp950")),
    "cp932": ("(?=.*[\uff61-\uff9f]).{,24}", ("gb18030", "cp950")),  # half-width kana
    "cp1251": ("[\u0430-\u044a]+", ("cp1255",)),  # no capital, and none of the last five letters
}
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")


def to_utf8(file: File, decisions: Decisions) -> bytes:
    """The file's text without a byte-order mark, with every line ending as a line feed."""
    guess, reason = _detect(file)
    rivals = _rival_readings(file.content, guess)
    if rivals:
        shown = "; ".join(f"{page} gives {examples(words, 2)}" for page, words in rivals.items())
        reason = f"{file.name} has too few words to tell its encoding: {shown}. Which is right?"
    choices = (*rivals, "utf-8", "utf-16", *_LATIN_PAGES, *_OTHER_PAGES)
    encoding = decisions.decide("encoding", guess, reason, choices, table=file.name, ask=bool(rivals))
    content = file.content
    if not (encoding == "utf-8" and content.isascii()):
        try:
            text = content.decode(encoding)
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            raise InputError(
                f"{file.name}, line {line}: this is not {encoding} text, or it is cut off. "
                "Save the file as UTF-8, or name its encoding (--encoding)."
            ) from error
        if not encoding.startswith("utf"):
            words = _words_beyond_ascii(text)
            shown = f", which gives {examples(words)}" if words else ""
            decisions.note(f"read as {encoding}{shown}. If letters look wrong, set the encoding.", file.name)
        content = text.removeprefix("\ufeff").encode()
    _refuse_binary(file.name, content)
    content = content.replace(b"\x00", b"").rstrip(b"\x1a")  # padding, and the end-of-file mark of DOS
    if b"\r" in content:
        content = content.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    return content


def _refuse_binary(name: str, content: bytes) -> None:
    start = content[:4096]
    if len(_CONTROL.findall(start)) > len(start) // 100 + 1:
        raise InputError(f"{name} is a binary file, not a table. Save the data as CSV or as .xlsx.")


def _detect(file: File) -> tuple[str, str]:
    content = file.content
    for mark, encoding in _MARKS.items():
        if content.startswith(mark):
            return encoding, "The file starts with this encoding's mark."
    start = content[:4096]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) > max(len(start) // 8, 8 * min(even, odd)):
        return "utf-16-be" if even > odd else "utf-16-le", "Every other byte is zero."
    _refuse_binary(file.name, content)
    if content.isascii() or _is_mostly_utf8(content):
        return "utf-8", "The file is valid UTF-8."
    declared = re.match(rb"""<\?xml[^>]*encoding=["'](?!(?i:utf))([\w-]+)""", content)
    if declared and is_encoding(encoding := declared[1].decode().lower()):
        return encoding, "The file declares it."
    return _code_page(content), "The file is not UTF-8, and its words look most natural in this code page."


def _is_mostly_utf8(content: bytes) -> bool:
    """A damaged UTF-8 file must be refused, not read as a code page."""
    text = content.decode(errors="replace")
    bad = text.count("\ufffd")
    return not bad or len(text) - len(text.encode("ascii", "ignore")) > 3 * bad


def _words_beyond_ascii(text: str) -> list[str]:
    return list(
        dict.fromkeys(word for word in re.findall(r"[^\W\d_]+", text[:200_000]) if not word.isascii())
    )


def _rival_readings(content: bytes, guess: str) -> dict[str, list[str]]:
    """The file's words in each code page that could be meant, if the guess is one that is often wrong."""
    if guess not in _DOUBTFUL:
        return {}
    sign, rivals = _DOUBTFUL[guess]
    texts = {page: content.decode(page, "replace") for page in (guess, *rivals)}
    readings = {page: _words_beyond_ascii(text) for page, text in texts.items() if "\ufffd" not in text}
    doubtful = len(readings) > 1 and re.fullmatch(sign, "".join(readings.get(guess, ())))
    return readings if doubtful else {}


def _code_page(content: bytes) -> str:
    runs = (match[0] for match in re.finditer(rb"[A-Za-z\x80-\xff]+", content) if not match[0].isascii())
    words = list(dict.fromkeys(islice(runs, 2000)))
    high = sum(byte > 127 for word in words for byte in word)
    if high > 0.6 * sum(map(len, words)) and high > 2 * len(words):
        # Whole words outside a-z: another script, where the detector's letter statistics work well.
        best = charset_normalizer.from_bytes(b" ".join(words), cp_isolation=list(_OTHER_PAGES)).best()
        best = best or charset_normalizer.from_bytes(content, cp_isolation=list(_OTHER_PAGES)).best()
        if best:
            # Chinese read as Korean is a mix of Hangul and Chinese characters, which Korean seldom is.
            mixed = (
                len(re.findall("[\u4e00-\u9fff]", b" ".join(words).decode(best.encoding, "replace")))
                > high / 20
            )
            return "gb18030" if best.encoding == "euc_kr" and mixed else best.encoding
    # On a few accented names the detector is little better than chance.
    readings = {page: [word.decode(page, "replace") for word in words] for page in _LATIN_PAGES}
    # Western lists mix languages freely, so keeping to one alphabet only ranks the other pages.
    return min(
        readings,
        key=lambda p: (sum(map(_oddness, readings[p])), p != "cp1252", _foreign("".join(readings[p]))),
    )


def _oddness(word: str) -> int:
    """How many characters are out of place: undefined ones, symbols, inner capitals, mixed alphabets."""
    capitals = sum(a.islower() and b.isupper() and not (a + b).isascii() for a, b in pairwise(word))
    symbols = sum(not c.isalpha() and c not in "’–—“”«»°€£\xa0" for c in word) if len(word) > 1 else 0
    return 10 * word.count("\ufffd") + capitals + symbols + _foreign(word)


def _foreign(text: str) -> int:
    """How many distinct letters lie outside the alphabet that fits best."""
    letters = {c for c in text.replace("İ", "ı").lower() if c.isalpha() and not c.isascii()}
    return min(len(letters.difference(alphabet)) for alphabet in _ALPHABETS.split())
