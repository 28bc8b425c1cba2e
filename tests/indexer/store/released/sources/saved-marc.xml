<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up records. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2025-03-04T05:06:07Z</responseDate>
<request verb="ListRecords">https://dua.example.org/oai</request>
<ListRecords>
<record><header><identifier>oai:dua.example.org:1</identifier><datestamp>2024-05-06T07:08:09Z</datestamp></header><metadata>
<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Irigasi tetes</subfield></datafield><datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, Ani</subfield></datafield></record>
</metadata></record>
<record><header><identifier>oai:dua.example.org:2</identifier><datestamp>2024-05-06T07:08:09Z</datestamp></header><metadata>
<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">2</controlfield><controlfield tag="003">DLC</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Pakan itik</subfield></datafield><datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, Ani</subfield></datafield></record>
</metadata></record>
<record><header><identifier>oai:dua.example.org:3</identifier><datestamp>2024-05-06T07:08:09Z</datestamp></header><metadata>
<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">3</controlfield><controlfield tag="003">Kampus</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Kopi arabika</subfield></datafield><datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, Ani</subfield></datafield></record>
</metadata></record>
</ListRecords>
</OAI-PMH>
