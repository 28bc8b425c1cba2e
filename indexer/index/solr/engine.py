"""The `Engine` protocol. An index is a collection; readers know only its alias."""

import sys
import zlib
from base64 import b64decode
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, closing, nullcontext
from itertools import islice
from pathlib import Path
from typing import NamedTuple

import msgspec

from indexer.index.documents import unpack
from indexer.index.protocol import Feed, Progress, StoredRecord
from indexer.index.solr import collections, marks
from indexer.index.solr.client import Client, Failure, Json, SolrOptions
from indexer.index.solr.collections import commit, post
from indexer.index.solr.queries import RECORDS
from indexer.index.solr.reader import SolrReader, walk
from indexer.index.solr.schema import configset, solr_document
from indexer.index.solr.vectors import SolrVectors
from indexer.index.workers import PARALLEL_FROM, in_parallel
from indexer.meaning.model import Release

BATCH = 250  # a few megabytes; a replica that lags far behind one request fails it
_STEPS = 20  # of the progress bar, at least
_LARGEST_SHARE = 40  # batches in a job; each job pays for reading the vocabulary


class _Job(NamedTuple):
    options: SolrOptions
    collection: str
    feed: Feed
    ids: Sequence[str]


def send_records(
    client: Client, collection: str, feed: Feed, since: int, progress: Progress
) -> None:
    """Each worker process analyses its own share and posts it."""
    ids = feed.changed(since)
    share = BATCH * max(1, min(len(ids) // BATCH // _STEPS, _LARGEST_SHARE))
    jobs = [
        _Job(client.options, collection, feed, ids[at : at + share])
        for at in range(0, len(ids), share)
    ]
    done = 0
    progress(done, len(ids))
    for count in map(_send, jobs) if len(ids) < PARALLEL_FROM else in_parallel(_send, jobs):
        done += count
        progress(done, len(ids))


def _send(job: _Job) -> int:
    documents = map(solr_document, job.feed.documents(job.ids))
    with closing(Client(job.options)) as client:
        while batch := list(islice(documents, BATCH)):
            post(client, job.collection, batch)
    return len(job.ids)


def unreadable_records(client: Client) -> Iterator[str]:
    search = {"query": RECORDS, "sort": "id asc", "fields": "id,opac_payload"}
    for found in walk(client, search, 0, sys.maxsize):
        try:
            sound = unpack(b64decode(found.get("opac_payload", ""))).id == found["id"]
        except (zlib.error, msgspec.DecodeError):
            sound = False
        if not sound:
            yield f"Solr's copy of record {found['id']} cannot be read"


def unequal_replicas(client: Client, collection: str) -> Iterator[str]:
    """A replica that is down or recovering answers no searches, and is Solr's to repair."""
    cluster = collections.status(client, collection)
    for name, shard in cluster["collections"][collection]["shards"].items():
        contents = {
            _content(client, replica)
            for replica in shard["replicas"].values()
            if replica["state"] == "active" and replica["node_name"] in cluster["live_nodes"]
        }
        if len(contents) > 1:
            yield f"the replicas of Solr's {name} hold different records"


def _content(client: Client, replica: Json) -> tuple[int, int]:
    """How many documents a replica has, and the version of its newest."""
    search = {"query": "*:*", "sort": "_version_ desc", "limit": 1, "fields": "id,_version_"}
    only = {"shards": f"{replica['base_url']}/{replica['core']}"}
    found = client.select(search | {"params": only})["response"]
    return found["numFound"], sum(document["_version_"] for document in found["docs"])


class SolrEngine:
    def __init__(self, options: SolrOptions) -> None:
        self._client = Client(options)
        self._reader: SolrReader | None = None

    def close(self) -> None:
        self._client.close()

    def vector_index(self, file: Path, release: Release) -> SolrVectors:
        return SolrVectors(self._client, release)

    def reader(self) -> SolrReader | None:
        for _ in range(2):  # the alias may move between reading a version and its vocabulary
            state = self._state()
            if state is None:
                break
            if reader := self._open(state):
                return reader
        return None

    def loading(self, feed: Feed) -> AbstractContextManager[Callable[[StoredRecord], None]]:
        """Solr could not take back what a load gives up, so it is sent only what is committed."""
        return nullcontext(lambda record: None)

    def update(self, feed: Feed, since: int, progress: Progress) -> None:
        state = self._state()
        if state is None or state.mark.version.signature != feed.version.signature:
            self.rebuild(feed, progress)
        else:
            mark = marks.Mark(feed.version, state.mark.collection, state.mark.copies)
            self._fill(feed, since, mark, progress)

    def rebuild(self, feed: Feed, progress: Progress) -> None:
        client = self._client
        collections.current(client)
        collections.remove_unused(client)
        name = collections.create(client, configset())
        vocabulary = marks.vocabulary_document(feed.version.signature, feed.vocabulary)
        post(client, name, [vocabulary])
        self._fill(feed, 0, marks.new_mark(feed.version, name, client.options.shards), progress)
        collections.point_alias(client, name)
        collections.remove_unused(client)

    def check(self) -> list[str]:
        reader = self.reader()
        if reader is None:
            return ["the index in Solr is missing or incomplete"]
        return [
            *unequal_replicas(self._client, reader.state.mark.collection),
            *unreadable_records(self._client),
        ]

    def _fill(self, feed: Feed, since: int, mark: marks.Mark, progress: Progress) -> None:
        """The version goes in last, so whatever stops this leaves the index seen to be behind."""
        send_records(self._client, mark.collection, feed, since, progress)
        commit(self._client, mark.collection)
        post(self._client, mark.collection, marks.mark_documents(mark))
        commit(self._client, mark.collection)

    def _open(self, state: marks.State) -> SolrReader | None:
        last = self._reader
        if last and last.state == state:
            return last
        signature = state.mark.version.signature
        if last and last.version.signature == signature:
            vocabulary: bytes | None = last.vocabulary()
        else:
            vocabulary = marks.read_vocabulary(self._client, signature)
        if vocabulary is None:
            return None
        self._reader = reader = SolrReader(self._client, state, vocabulary)
        return reader

    def _state(self) -> marks.State | None:
        try:
            return marks.read_state(self._client)
        except Failure as failure:
            # A node that is starting or stopping says "not found" too, so ask the cluster.
            if failure.status in (400, 404, 405) and collections.current(self._client) is None:
                return None
            raise
