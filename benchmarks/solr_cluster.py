"""A real SolrCloud on loopback, for the tests and the benchmarks. It needs a JDK 17 and Maven."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from filelock import FileLock

SOURCE = Path(__file__).resolve().parents[1] / "tests/indexer/index/solr/cluster"


def missing_tools() -> list[str]:
    return [tool for tool in ("java", "javac", "mvn") if not shutil.which(tool)]


@dataclass(frozen=True)
class Cluster:
    process: subprocess.Popen[str]
    folder: Path
    nodes: list[str]  # base URLs

    def url(self, alias: str) -> str:
        """The `solr_url` setting for an alias, naming every node."""
        return ",".join(f"{node}/{alias}" for node in self.nodes)

    def stop(self, node: int) -> None:
        self._order(f"stop {node}")

    def start(self, node: int) -> None:
        self._order(f"start {node}")

    def heap_bytes(self) -> int:
        """The heap that a full collection leaves, for all the nodes and ZooKeeper together."""
        return int(self._order("heap")[0])

    def index_bytes(self) -> int:
        """The index files of every core, without transaction logs."""
        return sum(path.stat().st_size for path in self.folder.glob("node*/*/data/index*/*"))

    def _order(self, line: str) -> list[str]:
        print(line, file=self.process.stdin, flush=True)
        return _answer(self.process, self.folder, "done")


@contextmanager
def running(
    nodes: int, heap: str = "1g", *, java_options: Sequence[str] = (), security: str = ""
) -> Iterator[Cluster]:
    """All the nodes share one Java process. `security` is the text of a security.json."""
    command = [
        "java",
        f"-Xmx{heap}",
        f"-Dlog4j2.configurationFile={(SOURCE / 'log4j2.properties').as_uri()}",
        "-Dzookeeper.forceSync=no",
        *java_options,
        *("-cp", _classpath(), str(SOURCE / "Cluster.java")),
    ]
    with tempfile.TemporaryDirectory(prefix="opac-solr-") as name:
        folder = Path(name)
        if security:
            (folder / "security.json").write_text(security, encoding="utf-8")
        with (
            (folder / "solr.log").open("w", encoding="utf-8") as log,
            subprocess.Popen(
                [*command, name, str(nodes)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=log,
                text=True,
            ) as process,
        ):
            try:
                yield Cluster(process, folder, _answer(process, folder, "ready"))
            finally:
                process.kill()


def _answer(process: subprocess.Popen[str], folder: Path, word: str) -> list[str]:
    for line in process.stdout or ():
        if line.startswith(f"{word} "):
            return line.split()[1:]
    log = (folder / "solr.log").read_text(encoding="utf-8", errors="replace")
    raise RuntimeError(f"Solr stopped:\n{log[-4000:]}")


def _classpath() -> str:
    """Have Maven fetch Solr, unless the jars that it listed last time are still there."""
    pom, listing = SOURCE / "pom.xml", SOURCE / "target" / "classpath.txt"
    with FileLock(listing.with_suffix(".lock")):
        fresh = listing.is_file() and listing.stat().st_mtime >= pom.stat().st_mtime
        if not (fresh and all(Path(jar).is_file() for jar in _read(listing).split(os.pathsep))):
            listing.unlink(missing_ok=True)
            maven = shutil.which("mvn") or "mvn"  # mvn.cmd on Windows
            subprocess.run(
                [maven, "-B", "-q", "dependency:build-classpath"], cwd=SOURCE, check=True
            )
        return _read(listing)


def _read(path: Path) -> str:
    return path.read_text(encoding="utf-8").strip()
