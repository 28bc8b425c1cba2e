"""An index is outdated by a change to any file that had a part in making it."""

import subprocess
import sys
from pathlib import Path

from indexer.catalog.feed import analysis_files

ROOT = Path(__file__).resolve().parents[3]
# They carry records and documents, and decide nothing about them.
CARRIERS = (
    "indexer/common/",
    "indexer/store/",
    "indexer/index/protocol",
    "indexer/index/query",
    "indexer/meaning/",
)
INDEXING = """
import sys
from pathlib import Path

used = []
sys.addaudithook(lambda event, arguments: event == "open" and used.append(str(arguments[0])))
from indexer.catalog import feed
from indexer.store import Store

feed._analysis_digest = str  # or it would open every file that it covers
path = Path(sys.argv[1])
with Store.open(path) as store:
    source = feed.StoreFeed.of(store, path, {})
assert list(source.documents(source.changed(0)))
used += [getattr(module, "__file__", None) or "" for module in list(sys.modules.values())]
print(*(name for name in used if name and "__pycache__" not in name), sep="\\n")
"""


def test_the_signature_covers_the_code_and_data_that_indexing_uses(sample_library):
    command = [sys.executable, "-X", "utf8", "-c", INDEXING, sample_library.catalog.path]
    printed = subprocess.check_output(command, cwd=ROOT, encoding="utf-8")
    used = _ours(map(Path, printed.splitlines()))
    assert {"analyzers/analyzer.py", "data/words/stopwords-id.txt"} <= used
    uncovered = used - _ours(analysis_files())
    assert not {n for n in uncovered if not (n.startswith(CARRIERS) or n.endswith("__init__.py"))}


def _ours(paths):
    inside = (path.resolve() for path in paths if path.resolve().is_relative_to(ROOT))
    names = (path.relative_to(ROOT).as_posix() for path in inside)
    return {name for name in names if name.startswith(("analyzers/", "indexer/", "data/"))}
