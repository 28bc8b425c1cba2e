"""From what a user types to a query tree (`indexer.index.query`), in three steps.

1. `syntax` parses operators, brackets, quotes and field names, and leaves runs of words.
2. `tokens` analyses each run into tokens.
3. `builder` makes a clause for each token (`clauses`, `truncation`, `keys`). Then it adds
   alternatives, as Lucene does with synonyms: thesaurus concepts (`expansion`), personal
   `names`, `abbreviations` and other `word_breaks`.
"""

from opac.search.query.builder import ParsedQuery, field_query, parse_query
from opac.search.query.syntax import FIELDS, advanced_text

__all__ = ["FIELDS", "ParsedQuery", "advanced_text", "field_query", "parse_query"]
