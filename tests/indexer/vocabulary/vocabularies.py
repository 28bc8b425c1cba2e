"""One made-up vocabulary of two concepts, in each syntax."""

from indexer.vocabulary import Concept

BASE = "http://example.org/v/"
SKOS = "http://www.w3.org/2004/02/skos/core#"
XL = "http://www.w3.org/2008/05/skos-xl#"

EXPECTED = [
    Concept(BASE + "1", BASE + "1", {"en": "moon beans"}),
    Concept(
        BASE + "2",
        BASE + "2",
        {"en": "dwarf moon beans", "th": "ถั่วจันทร์แคระ"},
        {"en": ["lunettes", "crescents"]},
        broader=[BASE + "1"],
    ),
]

TURTLE = f"""# made up
@prefix skos: <{SKOS}> .
@prefix : <{BASE}> .
:scheme a skos:ConceptScheme ; skos:prefLabel "Beans"@en .
:1 skos:prefLabel "moon beans"@en-GB, "Mondbohnen"@de .
:2 a skos:Concept ; skos:broader :1 ;
   skos:prefLabel "dwarf moon beans"@en, "ถั่วจันทร์แคระ" ;
   skos:altLabel "lunettes"@en ; skos:hiddenLabel "crescents"@en .
"""

# SKOS-XL, with texts both before and after the statements that point to them.
TRIPLES = f"""<{BASE}xl_a> <{XL}literalForm> "moon beans"@en .
<{BASE}1> <{XL}prefLabel> <{BASE}xl_a> .
<{BASE}2> <{XL}prefLabel> <{BASE}xl_b> .
<{BASE}2> <{XL}prefLabel> _:c .
<{BASE}2> <{XL}altLabel> <{BASE}xl_d> .
<{BASE}2> <{XL}altLabel> <{BASE}xl_e> .
<{BASE}2> <{SKOS}broader> <{BASE}1> .
<{BASE}xl_b> <{XL}literalForm> "dwarf moon beans"@en .
_:c <{XL}literalForm> "ถั่วจันทร์แคระ"@th .
<{BASE}xl_d> <{XL}literalForm> "lunettes"@en .
<{BASE}xl_e> <{XL}literalForm> "crescents"@en .
"""

XML = f"""<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE rdf:RDF [ <!ENTITY v "{BASE}"> ]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
  xmlns:skos="{SKOS}" xmlns:xl="{XL}">
<skos:Concept rdf:about="&v;1"><skos:prefLabel xml:lang="en">moon beans</skos:prefLabel>
</skos:Concept>
<skos:Concept rdf:about="&v;2">
  <skos:broader rdf:resource="&v;1"/>
  <xl:prefLabel><xl:Label><xl:literalForm xml:lang="th">ถั่วจันทร์แคระ</xl:literalForm>
  </xl:Label></xl:prefLabel>
  <skos:prefLabel xml:lang="en">dwarf moon beans</skos:prefLabel>
  <skos:altLabel xml:lang="en">lunettes</skos:altLabel>
  <skos:altLabel xml:lang="en">crescents</skos:altLabel>
</skos:Concept>
</rdf:RDF>
"""

CSV = f"""concept,prefLabel,prefLabel@th,altLabels,broader
{BASE}1,moon beans,,,
{BASE}2,dwarf moon beans,ถั่วจันทร์แคระ,lunettes;crescents,{BASE}1
"""

# As a spreadsheet program saves it, with a title, and with one row for each language.
LONG_CSV = f"""Our beans;;;;
;;;;
URI;Language;Term;Synonyms;BT
{BASE}1;English;moon beans;;
{BASE}2;en;dwarf moon beans;"lunettes; crescents";{BASE}1
{BASE}2;Thai;ถั่วจันทร์แคระ;;
""".replace("\n", "\r\n")

SYNTAXES = {"turtle": TURTLE, "triples": TRIPLES, "xml": XML, "csv": CSV, "long csv": LONG_CSV}
