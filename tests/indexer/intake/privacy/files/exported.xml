<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000nam a22000007i 4500</leader>
  <controlfield tag="001">9dd22250cea21aaa</controlfield>
  <controlfield tag="005">20261221101835.0</controlfield>
  <controlfield tag="008">261221s2012    xx |||||||||||||||||und d</controlfield>
  <datafield tag="245" ind1="0" ind2="0">
    <subfield code="a">Panen madu</subfield>
  </datafield>
  <datafield tag="260" ind1=" " ind2=" ">
    <subfield code="c">2012</subfield>
  </datafield>
  <datafield tag="887" ind1=" " ind2=" ">
    <subfield code="a">{"numbers":[3450588,null],"type":[10954751,null],"unmapped":[10260814,{"0":{"tag":"Peminjam","value":"Zqxcarried"}}]}</subfield>
    <subfield code="2">opac</subfield>
  </datafield>
</record>
</collection>
