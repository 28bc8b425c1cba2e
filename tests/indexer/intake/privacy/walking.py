"""Every way to ask the site for something. A new route is tried unasked."""

import io
import zipfile

from opac.formats.export import FORMATS


def requests(app, ids, words, numbers):
    """Every route with every record, and with the parameters that would bring a secret out."""
    searches = [{"q": word} for word in words] + [{"number": number} for number in numbers]
    searches += [{"format": name, "encoding": "utf-8" * (name == "isis")} for name in FORMATS]
    for rule in app.url_map.iter_rules():
        values = ids if "record_id" in rule.arguments else [1]
        for value in values:
            path = rule.build(dict.fromkeys(rule.arguments, value))[1]
            wanted = [s for s in searches if "format" in s or "record_id" not in rule.arguments]
            for query in [{}, *(wanted if "export" in path or len(values) == 1 else ())]:
                yield rule, "GET", path, {"query_string": query}
            if "POST" in rule.methods:
                form = {"text": " ".join(words), "numbers": "\n".join(numbers)}
                yield rule, "POST", path, {"json" if "/api/" in path else "data": form}


def protocol_paths(ids):
    for prefix in ("oai_dc", "agris_ap", "marc21"):
        yield f"/oai?verb=ListRecords&metadataPrefix={prefix}"
        for record_id in ids:
            identifier = f"oai:opac.invalid:{record_id}"
            yield f"/oai?verb=GetRecord&metadataPrefix={prefix}&identifier={identifier}"
    for schema in ("dc", "marcxml"):
        yield f"/sru?query=cql.allRecords%3D1&maximumRecords=100&recordSchema={schema}"


def text_of(response):
    assert response.status_code < 500
    return file_text(response.data)


def file_text(data):
    if data.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(data)) as workbook:
            return "".join(workbook.read(name).decode() for name in workbook.namelist())
    wrapped = data[:5].isdigit()  # as CDS/ISIS files are
    return (data.replace(b"\r\n", b"") if wrapped else data).decode("utf-8", "replace")
