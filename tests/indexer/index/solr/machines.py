"""The machines of a union catalogue, each as a folder of its own."""

import shutil

from indexer.store import STORE_FILE
from opac.library import Library


def machine(folder, options):
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "settings.toml").write_text(
        f'solr_url = "{options.url}"\n'
        f"solr_shards = {options.shards}\nsolr_replicas = {options.replicas}\n"
    )
    return Library(folder)


def moved_over(library, folder, options, run_opac):
    """Move a copy of a Whoosh catalogue to Solr. Returns a web machine, which has no store."""
    loader = machine(folder / "loader", options)
    library.catalog.backup(folder / "backup")
    shutil.move(folder / "backup", loader.folder / STORE_FILE)
    assert run_opac("reindex", "--catalog", loader.folder).exit_code == 0
    return machine(folder / "web", options)
