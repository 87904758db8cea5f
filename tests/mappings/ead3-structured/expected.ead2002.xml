<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid mainagencycode="ES-99999-AFV">ES.99999.AFV/1.2</eadid>
    <filedesc>
      <titlestmt>
        <titleproper>Catálogo ficticio</titleproper>
      </titlestmt>
      <notestmt>
        <note type="agencyname">
          <p>Archivo Ficticio</p>
        </note>
      </notestmt>
    </filedesc>
  </eadheader>
  <archdesc level="series">
    <did>
      <unitid>ES.99999.AFV/1.2</unitid>
      <unittitle>Padrones</unittitle>
      <unitdate normal="1940-01-01/1950-12-31">1940 - 1950</unitdate>
      <physdesc>
        <extent unit="Libros">2</extent>
      </physdesc>
      <physdesc>
        <dimensions>30 cm</dimensions>
      </physdesc>
      <dao xlink:type="simple" xlink:href="https://archivo.example/1.jpg"/>
      <note>
        <p>Una nota donde el esquema no la admite.</p>
      </note>
      <langmaterial>
        <language langcode="cat">Catalán</language>
      </langmaterial>
    </did>
    <odd type="x-script">
      <p>Latino</p>
    </odd>
    <accessrestrict>
      <legalstatus>Público</legalstatus>
    </accessrestrict>
    <controlaccess>
      <corpname authfilenumber="x1">Villaejemplo, Ayuntamiento</corpname>
    </controlaccess>
  </archdesc>
</ead>
