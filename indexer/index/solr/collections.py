"""The collections behind the alias: one in use, and one more while a rebuild runs."""

import re
import secrets
from contextlib import suppress
from datetime import UTC, datetime

from indexer.common.errors import CatalogError, EngineUnavailable
from indexer.index.solr.client import Client, Failure, Json

_COLLECTIONS = "admin/collections"
_CONFIGS = "admin/configs"


def current(client: Client) -> str | None:
    """The collection that the alias names. A name that other software uses is refused."""
    names = _names(client)
    target = _aliases(client).get(client.alias)
    if client.alias in names or (target and not _ours(client, target)):
        raise CatalogError(
            f"Solr already uses the name {client.alias} for something else; "
            "end solr_url with another name"
        )
    return target if target in names else None


def status(client: Client, name: str = "") -> Json:
    params = {"action": "CLUSTERSTATUS"} | ({"collection": name} if name else {})
    cluster: Json = client.read(_COLLECTIONS, params)["cluster"]
    return cluster


def create(client: Client, configset: bytes) -> str:
    options = client.options
    nodes = len(status(client)["live_nodes"])
    if nodes < options.replicas:
        # Solr would put two replicas on one node, and they would fail together.
        raise EngineUnavailable(
            f"solr_replicas is {options.replicas}, but Solr has {nodes} running; "
            "start more nodes or lower the setting"
        )
    name = f"{client.alias}_{datetime.now(UTC):%Y%m%d_%H%M%S}_{secrets.token_hex(3)}"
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


def point_alias(client: Client, name: str) -> None:
    client.write(_COLLECTIONS, {"action": "CREATEALIAS", "name": client.alias, "collections": name})


def remove_unused(client: Client) -> None:
    """Delete replaced and half-built collections. What cannot go now goes next time."""
    with suppress(Failure):
        used = {name for names in _aliases(client).values() for name in names.split(",")}
        configs = client.read(_CONFIGS, {"action": "LIST"})["configSets"]
        for path, names in ((_COLLECTIONS, _names(client)), (_CONFIGS, configs)):
            for name in names:
                if _ours(client, name) and name not in used:
                    with suppress(Failure):
                        client.write(path, {"action": "DELETE", "name": name})


def _names(client: Client) -> list[str]:
    return list(client.read(_COLLECTIONS, {"action": "LIST"})["collections"])


def _aliases(client: Client) -> dict[str, str]:
    return dict(client.read(_COLLECTIONS, {"action": "LISTALIASES"}).get("aliases", {}))


def _ours(client: Client, name: str) -> bool:
    return bool(re.fullmatch(re.escape(client.alias) + r"_\d{8}_\d{6}_[0-9a-f]{6}", name))
