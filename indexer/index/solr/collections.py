"""The collections behind the alias: one in use, and one more while a rebuild runs."""

import re
import secrets
from contextlib import suppress
from datetime import UTC, datetime

import msgspec

from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.solr.client import Client, Failure, Json

_COLLECTIONS = "admin/collections"
_CONFIGS = "admin/configs"


def current(client: Client) -> str | None:
    """The collection that the alias names. A name that other software uses is refused."""
    held = names(client)
    target = _aliases(client).get(client.alias)
    if client.alias in held or (target and not _ours(client, target)):
        raise CatalogError(
            f"Solr already uses the name {client.alias} for something else; "
            "end solr_url with another name"
        )
    return target if target in held else None


def status(client: Client, name: str = "") -> Json:
    params = {"action": "CLUSTERSTATUS"} | ({"collection": name} if name else {})
    cluster: Json = client.read(_COLLECTIONS, params)["cluster"]
    return cluster


def create(client: Client, configset: bytes, name: str = "") -> str:
    options = client.options
    nodes = len(status(client)["live_nodes"])
    if nodes < options.replicas:
        # Solr would put two replicas on one node, and they would fail together.
        raise EngineUnavailable(
            f"solr_replicas is {options.replicas}, but Solr has {nodes} running; "
            "start more nodes or lower the setting"
        )
    name = name or f"{client.alias}_{datetime.now(UTC):%Y%m%d_%H%M%S}_{secrets.token_hex(3)}"
    client.write(_CONFIGS, {"action": "UPLOAD", "name": name, "overwrite": "true"}, configset)
    layout = {"numShards": str(options.shards), "replicationFactor": str(options.replicas)}
    try:
        client.write(
            _COLLECTIONS, {"action": "CREATE", "name": name, "collection.configName": name} | layout
        )
    except Failure as failure:
        if "already exists" not in str(failure):  # else the first try worked, unheard
            raise
    return name


def post(client: Client, collection: str, documents: list[Json]) -> None:
    client.write(f"{collection}/update", {}, msgspec.json.encode(documents))


def commit(client: Client, collection: str) -> None:
    """Returns once the documents are on disk and can be found."""
    client.write(f"{collection}/update", {}, b'{"commit": {}}')


def point_alias(client: Client, name: str) -> None:
    client.write(_COLLECTIONS, {"action": "CREATEALIAS", "name": client.alias, "collections": name})


def remove_unused(client: Client) -> None:
    """Delete replaced and half-built collections. What cannot go now goes next time."""
    with suppress(Failure):
        used = {name for held in _aliases(client).values() for name in held.split(",")}
        configs = client.read(_CONFIGS, {"action": "LIST"})["configSets"]
        for path, held in ((_COLLECTIONS, names(client)), (_CONFIGS, configs)):
            for name in held:
                if _ours(client, name) and name not in used:
                    with suppress(Failure):
                        client.write(path, {"action": "DELETE", "name": name})


def names(client: Client) -> list[str]:
    return list(client.read(_COLLECTIONS, {"action": "LIST"})["collections"])


def _aliases(client: Client) -> dict[str, str]:
    return dict(client.read(_COLLECTIONS, {"action": "LISTALIASES"}).get("aliases", {}))


def _ours(client: Client, name: str) -> bool:
    return bool(re.fullmatch(re.escape(client.alias) + r"_\d{8}_\d{6}_[0-9a-f]{6}", name))
