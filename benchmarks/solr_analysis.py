"""Solr's own text analysis beside the catalogue's, on language.tsv and the judged collections.

python -m benchmarks.solr_analysis
"""

import re
import sys
import tempfile
from collections.abc import Iterator, Sequence
from pathlib import Path

from benchmarks import ranking
from benchmarks.inputs import CASES, Row, table
from benchmarks.judged import DEPTH, Judged, Passage
from benchmarks.solr_cluster import Cluster, running
from indexer.index.solr import SolrOptions, collections
from indexer.index.solr.client import Client, Json
from indexer.index.solr.schema import CONFIG, zipped
from opac.library import Library
from opac.search.query import parse_query
from opac.settings import SETTINGS_FILE

_STOP = 'stop ignoreCase="true"'
_WORDS = _STOP + ' words="org/apache/lucene/analysis/{}/stopwords.txt"'
# A tokenizer and its filters. After the first come the types of Solr's `_default` schema.
_CHAINS = {
    "icu": ["icu", "icuFolding"],
    "th": ["thai", "lowercase", _WORDS.format("th")],
    "id": ["standard", "lowercase", _WORDS.format("id"), "indonesianStem"],
    "en": ["standard", _STOP, "lowercase", "englishPossessive", "porterStem"],
    "general": ["standard", "lowercase"],
}
_SYNTAX = re.compile(r'[-+&|!(){}\[\]^"~*?:\\/]')


class Stock:
    """Texts in a collection with Solr's analysis: in the ICU field, and in their language's."""

    def __init__(self, cluster: Cluster, texts: Sequence[tuple[str, str]]) -> None:
        self._client = client = Client(SolrOptions(cluster.url("stock"), timeout=300))
        name = collections.create(
            client, zipped({"solrconfig.xml": CONFIG, "schema.xml": _schema()})
        )
        documents = [
            {"id": f"{place:06}", "text_icu": text, _own_field(language): text}
            for place, (text, language) in enumerate(texts)
        ]
        collections.post(client, name, documents)
        collections.commit(client, name)
        collections.point_alias(client, name)

    def any_word(self, field: str) -> ranking.Ranker:
        def rank(text: str) -> list[int]:
            plain = _SYNTAX.sub(r"\\\g<0>", text.lower())
            return self._found({"lucene": {"df": field, "query": plain}}, DEPTH)

        return rank

    def all_words(self, fields: Sequence[str]) -> ranking.Ranker:
        """As a search box would be set up: edismax, which knows quotes and truncation."""

        def rank(text: str) -> list[int]:
            each = [{"edismax": {"qf": field, "q.op": "AND", "query": text}} for field in fields]
            return self._found({"bool": {"should": each}}, 100)

        return rank

    def _found(self, query: Json, limit: int) -> list[int]:
        request = {"query": query, "limit": limit, "fields": "id", "sort": "score desc, id asc"}
        return [int(found["id"]) for found in self._client.select(request)["response"]["docs"]]


def language_lines(cluster: Cluster, scratch: str) -> Iterator[str]:
    rows = table(CASES / "language.tsv")
    languages = {row["title"]: row["language"] for row in rows}
    titles, stock = list(languages), Stock(cluster, list(languages.items()))
    columns = [
        stock.all_words(["text_icu"]),
        stock.all_words(sorted(set(map(_own_field, languages.values())))),
        *(_search_box(titles, folder) for folder in _catalogues(cluster, scratch)),
    ]
    for name, codes in (("Thai", ["th"]), ("Indonesian", ["id"]), ("other", ["en", "es", "ru"])):
        chosen = [row for row in rows if row["language"] in codes]
        passed = [
            sum(
                _holds(row, [titles[place] for place in rank(row["query"])], rows) for row in chosen
            )
            for rank in columns
        ]
        yield _line(f"language.tsv, {name}", f"rows that hold, of {len(chosen)}", *map(str, passed))


def judged_lines(cluster: Cluster, scratch: str) -> Iterator[str]:
    for trial in ranking.TRIALS:
        judged = trial.read(ranking.JUDGED)
        stock = Stock(cluster, [(" ".join(each), judged.language) for each in judged.passages])
        columns = [stock.any_word("text_icu"), stock.any_word(_own_field(judged.language))]
        columns += [ranking.catalogue_ranker(judged, f) for f in _catalogues(cluster, scratch)]
        scores = [ranking.mean_score(trial, judged, rank) for rank in columns]
        yield _line(judged.name, trial.measure, *(f"{score:.3f}" for score in scores))


def main() -> int:
    with running(1) as cluster, tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        print(_line("Set", "Measure", "ICU", "Language types", "Ours on Solr", "Ours embedded"))
        print("|---|---|--:|--:|--:|--:|")
        print(*language_lines(cluster, scratch), sep="\n", flush=True)
        if not ranking.JUDGED.is_dir():
            print(f"Ranking was not measured: {ranking.JUDGED} is absent.", file=sys.stderr)
            return 2
        for line in judged_lines(cluster, scratch):
            print(line, flush=True)
    return 0


def _catalogues(cluster: Cluster, scratch: str) -> list[Path]:
    """Two new catalogue folders: one on Solr, and one with the embedded engine."""
    solr, embedded = (Path(tempfile.mkdtemp(dir=scratch)) for _ in range(2))
    (solr / SETTINGS_FILE).write_text(f'solr_url = "{cluster.url(solr.name)}"', encoding="utf-8")
    return [solr, embedded]


def _search_box(titles: list[str], folder: Path) -> ranking.Ranker:
    ranking.catalogue_ranker(Judged("cases", "", [Passage(t, "") for t in titles], []), folder)
    library = Library(folder)
    searcher = library.searcher()

    def rank(text: str) -> list[int]:
        found = searcher.records(parse_query(searcher, text, library.settings).query)
        return [titles.index(record.title) for record in found]

    return rank


def _holds(row: Row, found: list[str], rows: list[Row]) -> bool:
    if row["title"] not in found:
        return row["expect"] != "hit"
    ahead = found[: found.index(row["title"])]
    hits = [other for other in rows if other["query"] == row["query"] and other["expect"] == "hit"]
    below = row["expect"] == "below" and all(hit["title"] in ahead for hit in hits)
    return below or row["expect"] == "hit"


def _own_field(language: str) -> str:
    return f"text_{language if language in _CHAINS else 'general'}"


def _schema() -> str:
    types = "".join(
        f'<fieldType name="{name}" class="solr.TextField"><analyzer><tokenizer name="{first}"/>'
        + "".join('<filter name="{}"{}{}/>'.format(*each.partition(" ")) for each in filters)
        + f'</analyzer></fieldType><field name="text_{name}" type="{name}" stored="false"/>'
        for name, (first, *filters) in _CHAINS.items()
    )
    return f"""<schema name="stock" version="1.6"><uniqueKey>id</uniqueKey>{types}
      <fieldType name="key" class="solr.StrField" docValues="true"/>
      <fieldType name="number" class="solr.LongPointField" docValues="true"/>
      <field name="id" type="key"/><field name="_version_" type="number"/>
    </schema>"""


def _line(*cells: str) -> str:
    return f"| {' | '.join(cells)} |"


if __name__ == "__main__":
    sys.exit(main())
