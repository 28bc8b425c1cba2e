"""Runs tables like tests/cases/language.tsv and dates.tsv through the HTTP API, on any engine.

Load `language_records(rows)` or `dates_file(rows, folder)`, then hand a Flask test client to
`language_failures` or `date_failures`.
"""

import csv

from tests.builders import publication


def read_rows(path):
    with path.open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE))


def language_records(rows):
    return [publication(title) for title in dict.fromkeys(row["title"] for row in rows)]


def language_failures(client, rows):
    """The rows that do not hold."""
    found = {query: _titles(client, q=query) for query in {row["query"] for row in rows}}
    return [row for row in rows if not _holds(row, found[row["query"]], rows)]


def dates_file(rows, folder):
    """A spreadsheet with one record for each date, titled by its place."""
    path = folder / "dates.csv"
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [
                ("title", "date", "language"),
                *(
                    (f"Dated{n}", row["as_catalogued"], row["language"])
                    for n, row in enumerate(rows)
                ),
            ]
        )
    return path


def date_failures(client, rows):
    return [row for n, row in enumerate(rows) if not _is_dated(client, f"Dated{n}", row)]


def _hits(client, **params):
    response = client.get("/api/v1/search", query_string={"per_page": 100, **params})
    assert response.status_code == 200, (params, response.text)
    return response.json["hits"]


def _titles(client, **params):
    return [hit["title"] for hit in _hits(client, **params)]


def _holds(row, found, rows):
    title = row["title"]
    if row["expect"] != "below":
        return (title in found) == (row["expect"] == "hit")
    hits = {
        each["title"] for each in rows if (each["query"], each["expect"]) == (row["query"], "hit")
    }
    return title not in found or hits <= set(found[: found.index(title)])


def _is_dated(client, title, row):
    [hit] = _hits(client, q=title)
    if not row["first_year"]:
        return hit["year"] is None and not _hits(client, q=title, year_from=1500)
    first, last = int(row["first_year"]), int(row["last_year"])
    return hit["year"] == first and all(
        _hits(client, q=title, year_from=last + era)
        and _hits(client, q=title, year_to=first + era)
        and _hits(client, q=f"{title} {first + era}")
        and not _hits(client, q=title, year_from=last + era + 1)
        and not _hits(client, q=title, year_to=first + era - 1)
        for era in (0, 543)
    )
