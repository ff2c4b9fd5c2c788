<?xml version="1.0" encoding="UTF-8"?>
<collection xmlns="http://www.loc.gov/MARC21/slim">
<record>
  <leader>00000nam a22000007c 4500</leader>
  <controlfield tag="001">90-0201</controlfield>
  <controlfield tag="008">260101nuuuuuuuuxx |||||||||||||||||und d</controlfield>
  <datafield tag="040" ind1=" " ind2=" ">
    <subfield code="a">GOST Bridge</subfield>
    <subfield code="b">rus</subfield>
    <subfield code="c">GOST Bridge</subfield>
  </datafield>
  <datafield tag="245" ind1="0" ind2="0">
    <subfield code="a">Торф $5 &lt;&amp;&gt; &quot;кавычки&quot; | черта \ {скобка}</subfield>
  </datafield>
  <datafield tag="653" ind1=" " ind2=" ">
    <subfield code="a">торф</subfield>
    <subfield code="7">(dpenmw)[gost-bridge pod characteristics] role=object</subfield>
  </datafield>
  <datafield tag="884" ind1=" " ind2=" ">
    <subfield code="a">GOST Bridge</subfield>
    <subfield code="g">20260101</subfield>
    <subfield code="k">90-0201</subfield>
  </datafield>
  <datafield tag="886" ind1="2" ind2=" ">
    <subfield code="2">mekof</subfield>
    <subfield code="a">850</subfield>
    <subfield code="b">#</subfield>
    <subfield code="a">местное $ поле</subfield>
  </datafield>
</record>
</collection>
