"""The catalogue on SolrCloud; see docs/server/solr.md."""

from indexer.index.solr.client import SolrOptions
from indexer.index.solr.engine import SolrEngine

__all__ = ["SolrEngine", "SolrOptions"]
