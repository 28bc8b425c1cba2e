<?xml version="1.0" encoding="UTF-8"?>
<records>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/" xmlns:dcterms="http://purl.org/dc/terms/" xmlns:local="https://example.org/local">
  <dc:title>Shade trees for coffee</dc:title>
  <dc:creator>Model, Mia</dc:creator>
  <dc:date>2017</dc:date>
  <dc:rights>Open licence</dc:rights>
  <dc:description>Submitted by Zqxdepositor on 2017-05-02T03:04:05Z No. of bitstreams: 1</dc:description>
  <dcterms:provenance>Zqxprovenance</dcterms:provenance>
  <local:paid>Zqxlocalelement</local:paid>
</oai_dc:dc>
</records>
