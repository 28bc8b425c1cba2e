"""The collection's configuration, made from the field declarations. It needs no Solr module."""

import io
import re
import zipfile
from collections.abc import Iterable
from functools import lru_cache

from analyzers.word import Stack
from indexer.index.fields import ALL_TEXT, KEY_FIELDS, TEXT_FIELDS
from indexer.index.protocol import Document
from indexer.index.solr.client import Json

JOIN = "\x7f"  # between the terms of a stack, and between a key and its label
LABELS = "__labels"  # a key field's twin, holding key, JOIN and label
MIRROR = "__mirror"  # a key field's twin in reverse order: Solr walks its terms only forwards

# No autoSoftCommit, so a load shows only once it is all in; no queryResultCache, which
# would be emptied by every load and saves nothing on a request with facets.
CONFIG = """<config>
  <luceneMatchVersion>9.0</luceneMatchVersion>
  <schemaFactory class="ClassicIndexSchemaFactory"/>
  <statsCache class="org.apache.solr.search.stats.ExactStatsCache"/>
  <updateHandler class="solr.DirectUpdateHandler2">
    <updateLog/>
    <autoCommit><maxTime>15000</maxTime><openSearcher>false</openSearcher></autoCommit>
  </updateHandler>
  <query>
    <filterCache class="solr.CaffeineCache" maxRamMB="128" autowarmCount="0"/>
    <documentCache class="solr.CaffeineCache" size="512"/>
  </query>
  <requestHandler name="/select" class="solr.SearchHandler">
    <lst name="invariants">
      <str name="echoParams">none</str>
      <str name="indent">false</str>
      <!-- Otherwise Solr would rewrite dollar signs and braces in users' text. -->
      <str name="expandMacros">false</str>
    </lst>
    <lst name="defaults">
      <str name="shards.tolerant">requireZkConnected</str>
      <str name="shards.preference">replica.location:local,replica.base:stable</str>
    </lst>
  </requestHandler>
</config>"""

# Text arrives analysed: spaces part the positions, and the filter stacks each one's terms.
_SCHEMA = r"""<schema name="opac" version="1.6">
  <uniqueKey>id</uniqueKey>
  <fieldType name="stacks" class="solr.TextField" positionIncrementGap="100" stored="false"
      multiValued="true" uninvertible="false">
    <analyzer>
      <tokenizer name="whitespace" maxTokenLen="100000"/>
      <filter name="patternCaptureGroup" pattern="([^\x7f]+)" preserve_original="false"/>
    </analyzer>
    <similarity class="solr.BM25SimilarityFactory">
      <float name="k1">1.2</float><float name="b">0.75</float>
      <!-- Lucene's mean length counts stacked terms, so a record's own length must too. -->
      <bool name="discountOverlaps">false</bool>
    </similarity>
  </fieldType>
  <fieldType name="key" class="solr.StrField" docValues="true" stored="false"
      sortMissingLast="true">
    <similarity class="solr.BooleanSimilarityFactory"/>
  </fieldType>
  <fieldType name="twin" class="solr.StrField" stored="false" multiValued="true"
      uninvertible="false"/>
  <fieldType name="number" class="solr.LongPointField" docValues="true" indexed="false"/>
  <fieldType name="bytes" class="solr.BinaryField" indexed="false"/>
  <field name="_version_" type="number" stored="false"/>
  <field name="opac_payload" type="bytes"/>
  <field name="opac_role" type="key"/>
  <field name="opac_revision" type="number" stored="false"/>
  <dynamicField name="*{labels}" type="twin"/>
  <dynamicField name="*{mirror}" type="twin"/>
  {declared}
</schema>"""


def configset() -> bytes:
    schema = _SCHEMA.format(labels=LABELS, mirror=MIRROR, declared="\n  ".join(_declared()))
    return zipped({"solrconfig.xml": CONFIG, "schema.xml": schema})


def zipped(files: dict[str, str]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in files.items():
            archive.writestr(name, text)
    return packed.getvalue()


def _declared() -> list[str]:
    lines = [f'<field name="{name}" type="stacks"/>' for name in (ALL_TEXT, *TEXT_FIELDS)]
    for text in TEXT_FIELDS.values():
        lines += [f'<copyField source="{text.name}" dest="{ALL_TEXT}"/>'] * text.weight
    for key in KEY_FIELDS.values():
        many = "false" if key.single else "true"
        stored = "true" if key.name == "id" else "false"
        lines.append(
            f'<field name="{key.name}" type="key" multiValued="{many}" stored="{stored}"/>'
        )
    return lines


# Documents, terms and keys in the form that the schema expects.

_LONGEST = 4_000  # characters; Lucene refuses a whole document for one term past 32 kB
_SEPARATORS = re.compile(rf"[\s{JOIN}]")
_INVERTED = bytes(reversed(range(256)))


def solr_document(document: Document) -> Json:
    fields: Json = {"opac_payload": document.payload}
    for name, values in document.texts.items():
        fields[name] = [positions(stacks) for stacks in values if stacks]
    for name, labels in document.keys.items():
        fields[name] = list(labels)
        if not KEY_FIELDS[name].single:
            fields[name + MIRROR] = list(map(mirrored, labels))
        if labelled := [key + JOIN + label[:_LONGEST] for key, label in labels.items() if label]:
            fields[name + LABELS] = labelled
    return fields | {"id": document.id}


def positions(stacks: Iterable[Stack]) -> str:
    return " ".join(map(_position, stacks))


@lru_cache(maxsize=100_000)
def _position(stack: Stack) -> str:
    return JOIN.join(map(text_term, stack)) or JOIN  # an empty stack still takes up a position


def text_term(term: str) -> str:
    return _SEPARATORS.sub("\ufffd", term[:_LONGEST])


def mirrored(key: str) -> str:
    """Text that files in the opposite order. The last mark puts a key after its extensions."""
    return key.encode(errors="surrogatepass").translate(_INVERTED).hex() + "~"


def unmirrored(mirror: str) -> str:
    return bytes.fromhex(mirror[:-1]).translate(_INVERTED).decode()
