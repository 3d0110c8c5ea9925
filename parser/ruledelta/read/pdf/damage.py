"""Damage that pdfium passes over, giving blank or partial pages with no sign of the loss."""

import re
import zlib

from ruledelta import limits
from ruledelta.errors import InputError

# Where the data of a stream starts: after ">>stream" and its line end.
STREAM = re.compile(rb">>\s*stream\r?\n")
# "/Filter/FlateDecode", "/Filter [/FlateDecode]"
COMPRESSED = re.compile(rb"/Filter\s*(?:/FlateDecode|\[\s*/FlateDecode\s*\])")
# Streams whose loss changes no text: "/Subtype/Image", a colour profile's "/N 3/Alternate"
NO_TEXT = re.compile(rb"/(?:Subtype\s*/Image|Type\s*/(?:EmbeddedFile|Metadata)|Alternate)\b")
# Some producers end a stream with this flush and no final block.
FLUSH = b"\x00\x00\xff\xff"
STEP = 1 << 20


def damaged() -> InputError:
    return InputError("the PDF is damaged or truncated", "download or export it again")


def check_whole(data: bytes, encrypted: bool) -> None:
    """Refuse a file that stops short of its trailer, or whose drawings or fonts do not unpack."""
    if max(data.rfind(b"%%EOF"), data.rfind(b"startxref")) < max(data.rfind(b" 0 obj"), 0):
        raise damaged()
    unpacked = position = 0
    while not encrypted and (found := STREAM.search(data, position)):
        keys = data[position : found.start()].rpartition(b"obj")[2]
        position = data.find(b"endstream", found.end())
        if position < 0:
            raise damaged()
        if COMPRESSED.search(keys) and not NO_TEXT.search(keys):
            unpacked = _unpack(data[found.end() : position], unpacked)


def _unpack(stream: bytes, unpacked: int) -> int:
    """Add the stream's unpacked size to the total so far."""
    if not stream.strip():
        return unpacked
    # Without header and checksum, since some producers leave the checksum out.
    inflater = zlib.decompressobj(-zlib.MAX_WBITS)
    rest = stream[2:]
    checksum = zlib.adler32(b"")
    try:
        while not inflater.eof and (chunk := inflater.decompress(rest, STEP)):
            unpacked += len(chunk)
            checksum = zlib.adler32(chunk, checksum)
            limits.enforce(unpacked, limits.UNPACKED_PDF_BYTES, "bytes when unpacked")
            rest = inflater.unconsumed_tail
    except zlib.error as error:
        if FLUSH not in stream[-12:]:
            raise damaged() from error
    if not inflater.eof and FLUSH not in stream[-12:]:
        raise damaged()
    stated = inflater.unused_data[:4]
    if len(stated) == 4 and stated.strip(b"\0\r\n ") and int.from_bytes(stated) != checksum:
        raise damaged()
    return unpacked
