<?xml version="1.0" encoding="UTF-8"?>
<OAI-PMH xmlns="http://www.openarchives.org/OAI/2.0/"><GetRecord><record><metadata>
<ead xmlns="">
  <eadheader><eadid mainagencycode="ES-99999">molinos</eadid>
    <filedesc><titlestmt><titleproper>Inventario ficticio</titleproper></titlestmt></filedesc></eadheader>
  <archdesc level="fonds">
    <did>
      <unittitle>Molinos de <geogname>Villaejemplo</geogname>, <unitdate normal="1901 / 1936">1901-1936</unitdate></unittitle>
      <origination label="Productor"><corpname source="local">Concejo ficticio</corpname></origination>
      <physdesc><extent unit="cajas">3</extent></physdesc>
      <langmaterial>En <language langcode="spa">castellano</language>.</langmaterial>
    </did>
    <scopecontent><head>Alcance</head>
      <p>Cuentas y <emph render="italic">planos</emph>.</p>
      <p>Véase <extref href="https://archivo.example/guía 1">la guía</extref>.</p>
      <list><item>Molino alto</item><item>Molino bajo</item></list>
    </scopecontent>
    <acqinfo audience="internal"><p>Depósito reservado.</p></acqinfo>
    <controlaccess><subject source="local">Molinos</subject><geogname>Villaejemplo</geogname></controlaccess>
    <dsc>
      <c01 level="series" id="1"><did><unittitle>Cuentas</unittitle><unitdate normal="1936/1901">s. XX</unitdate></did>
        <c02><did><unittitle>Recibos</unittitle><container type="Caja grande">1</container></did></c02>
        <c02><did><unittitle>Recibos</unittitle><container type="Caja grande">1</container></did></c02>
      </c01>
      <c01 level="otherlevel" otherlevel="legajo" audience="internal"><did><unittitle>Sin revisar</unittitle></did>
        <c02 level="item"><did><unittitle>Carta</unittitle></did></c02>
      </c01>
    </dsc>
  </archdesc>
</ead>
</metadata></record></GetRecord></OAI-PMH>
