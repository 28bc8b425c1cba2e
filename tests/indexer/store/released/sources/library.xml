<?xml version="1.0" encoding="UTF-8"?>
<!-- Made-up records. -->
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">7</controlfield><controlfield tag="003">Kampus</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Teh hijau</subfield></datafield><datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, Ani</subfield></datafield></record>
<record xmlns="http://www.loc.gov/MARC21/slim"><leader>00000nam a2200000 a 4500</leader><controlfield tag="001">8</controlfield><controlfield tag="003">DLC</controlfield><datafield tag="245" ind1="0" ind2="0"><subfield code="a">Karet rakyat</subfield></datafield><datafield tag="720" ind1=" " ind2=" "><subfield code="a">Contoh, Ani</subfield></datafield></record>
</collection>
