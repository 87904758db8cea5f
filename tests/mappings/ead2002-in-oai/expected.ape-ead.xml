<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid countrycode="ES" identifier="ES-99999_molinos" mainagencycode="ES-99999">molinos</eadid>
    <filedesc>
      <titlestmt>
        <titleproper>Inventario ficticio</titleproper>
      </titlestmt>
    </filedesc>
  </eadheader>
  <archdesc level="fonds">
    <did>
      <unittitle>Molinos de Villaejemplo, 1901-1936</unittitle>
      <unitdate normal="1901/1936">1901-1936</unitdate>
      <origination label="Productor">
        <corpname>Concejo ficticio</corpname>
      </origination>
      <physdesc>
        <extent unit="cajas">3</extent>
      </physdesc>
      <langmaterial>En <language langcode="spa">castellano</language>.</langmaterial>
    </did>
    <scopecontent>
      <head>Alcance</head>
      <p>Cuentas y <emph render="italic">planos</emph>.</p>
      <p>Véase <extref xlink:type="simple" xlink:href="https://archivo.example/gu%C3%ADa%201">la guía</extref>.</p>
      <list>
        <item>Molino alto</item>
        <item>Molino bajo</item>
      </list>
    </scopecontent>
    <controlaccess>
      <subject>Molinos</subject>
      <geogname>Villaejemplo</geogname>
    </controlaccess>
    <dsc>
      <c level="series" id="id-1-6b86b273ff34">
        <did>
          <unittitle>Cuentas</unittitle>
          <unitdate>s. XX</unitdate>
        </did>
        <c id="c-01a1b53b08fe">
          <did>
            <unittitle>Recibos</unittitle>
            <container>1</container>
          </did>
        </c>
        <c id="c-01a1b53b08fe-2">
          <did>
            <unittitle>Recibos</unittitle>
            <container>1</container>
          </did>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
