<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up records. -->
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/">
<responseDate>2025-03-04T05:06:07Z</responseDate>
<request verb="ListRecords">https://tiga.example.org/oai</request>
<ListRecords>
<record><header><identifier>oai:ojs.pkp.sfu.ca:article/1</identifier><datestamp>2024-05-06T07:08:09Z</datestamp></header><metadata>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Busuk pangkal batang lada</dc:title><dc:creator>Contoh, Ani</dc:creator><dc:date>2021</dc:date></oai_dc:dc>
</metadata></record>
<record><header><identifier>oai:localhost:2</identifier><datestamp>2024-05-06T07:08:09Z</datestamp></header><metadata>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/"><dc:title>Tepung maggot</dc:title><dc:creator>Contoh, Ani</dc:creator><dc:date>2021</dc:date></oai_dc:dc>
</metadata></record>
</ListRecords>
</OAI-PMH>
