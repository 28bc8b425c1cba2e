"""Writers of the containers, made from their descriptions and sharing no code with the readers."""

import io
import struct
import zipfile
from xml.sax.saxutils import escape

from indexer.intake import ReadOptions, batches, read_bytes
from indexer.model.entries import Entry, Notice, Rejection

LAYOUTS = {
    "WinISIS": ("<iHiHHHH", "<HHH"),
    "Linux CISIS": ("<iHxxiHHHH", "<HHH"),
    "FFI packed": ("<iIiHIHH", "<HII"),
    "FFI aligned": ("<iIiHxxIHH", "<HxxII"),
}
AP_OPENING = (
    '<ags:resources xmlns:ags="http://purl.org/agmes/1.1/"'
    ' xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/">\n'
)


class Outcome:
    def __init__(self, items):
        items = list(items)
        self.entries = [item for item in items if isinstance(item, Entry)]
        self.records = [entry.record for entry in self.entries]
        self.titles = [record.title for record in self.records]
        self.rejections = [item for item in items if isinstance(item, Rejection)]
        self.notices = [item.message for item in items if isinstance(item, Notice)]


def read(data, name="file", **options):
    data = data.encode() if isinstance(data, str) else data
    return Outcome(read_bytes(data, name, ReadOptions(**options)))


def read_paths(*paths, **options):
    return Outcome(item for one in batches(paths, ReadOptions(**options)) for item in one.read())


def book(number=1, title="Rice in Java", *more):
    """A made-up AGRIN monograph, as tags and values."""
    header = [(1, f"ID2003{number:06}"), (3, "N"), (7, "F01"), (10, "B"), (11, "M")]
    return [*header, (220, title), (263, "2003"), *more]


def one(fields, profile):
    """The record that these fields make in a scheme."""
    return read(iso([fields]), profile=profile, keep_untitled=True).records[0]


def iso(records, encoding="utf-8", ends=b"##", line_end=b"\r\n"):
    return b"".join(_iso_record(fields, encoding, ends, line_end) for fields in records)


def _iso_record(fields, encoding, ends, line_end):
    directory = body = b""
    for tag, value in fields:
        data = value.encode(encoding) + ends[:1]
        directory += b"%03d%04d%05d" % (tag, len(data), len(body))
        body += data
    base = 24 + len(directory) + 1
    leader = b"%05d0000000%05d0004500" % (base + len(body) + 1, base)
    record = leader + directory + ends[:1] + body + ends[1:]
    return b"".join(record[at : at + 80] + line_end for at in range(0, len(record), 80))


def master(records, layout="WinISIS", shift=0, encoding="utf-8", deleted=(), locked=()):
    """An MST and its XRF. Each record is preceded by a superseded copy of itself."""
    leader, entry = (struct.Struct(form) for form in LAYOUTS[layout])
    mst = struct.pack("<iiiHBB", 0, len(records) + 1, 1, 0, 0, shift).ljust(64, b"\0")
    pointers = []
    for mfn, fields in enumerate(records, 1):
        for copy in ([(220, "Superseded")], fields):
            mst += b"\0" * (-len(mst) % max(2, 1 << shift))
            offset, directory, body = len(mst), b"", b""
            for tag, value in copy:
                directory += entry.pack(tag, len(body), len(value.encode(encoding)))
                body += value.encode(encoding)
            base = leader.size + len(directory)
            length = base + len(body)
            if mfn in locked:
                length = -length % (1 << (16 if layout in ("WinISIS", "Linux CISIS") else 32))
            mst += leader.pack(mfn, length, 0, 0, base, len(copy), 0) + directory + body
        pointer = ((offset // 512 + 1) << (11 - shift)) | (offset % 512 >> shift)
        pointers.append(-pointer if mfn in deleted else pointer)
    pointers += [0] * (127 - len(pointers) % 127)
    blocks = [pointers[at : at + 127] for at in range(0, len(pointers), 127)]
    xrf = b"".join(struct.pack("<i127i", number, *block) for number, block in enumerate(blocks, 1))
    return mst + b"\0" * (-len(mst) % 512), xrf


def id_text(records):
    return "".join(
        f"!ID {mfn:06}\n" + "".join(f"!v{tag:03}!{value}\n" for tag, value in fields)
        for mfn, fields in enumerate(records, 1)
    )


def ap_resource(number=1, title="Rice in Java", more=""):
    return (
        f'<ags:resource ags:ARN="ID2016{number:06}">'
        f'<dc:title xml:lang="en">{escape(title)}</dc:title>{more}</ags:resource>\n'
    )


def ap(*resources):
    return f"{AP_OPENING}{''.join(resources)}</ags:resources>\n"


def zipped(members):
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return file.getvalue()
