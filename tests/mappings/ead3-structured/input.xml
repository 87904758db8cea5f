<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="http://ead3.archivists.org/schema/">
  <control><recordid>ES.99999.AFV/1.2</recordid>
    <filedesc><titlestmt><titleproper>Catálogo ficticio</titleproper></titlestmt></filedesc>
    <maintenanceagency><agencycode>ES-99999-AFV</agencycode><agencyname>Archivo Ficticio</agencyname></maintenanceagency>
  </control>
  <archdesc level="series">
    <did>
      <unitid>ES.99999.AFV/1.2</unitid>
      <unittitle>Padrones</unittitle>
      <unitdatestructured><daterange><fromdate standarddate="1940-01-01">1940</fromdate><todate standarddate="1950-12-31">1950</todate></daterange></unitdatestructured>
      <physdescset><physdescstructured coverage="whole" physdescstructuredtype="carrier"><quantity>2</quantity><unittype>Libros</unittype><dimensions>30 cm</dimensions></physdescstructured></physdescset>
      <langmaterial><languageset><language langcode="cat">Catalán</language><script scriptcode="Latn">Latino</script></languageset></langmaterial>
      <dao daotype="derived" href="https://archivo.example/1.jpg"/>
    </did>
    <legalstatus><p>Público</p></legalstatus>
    <controlaccess><corpname identifier="x1"><part>Villaejemplo</part><part>Ayuntamiento</part></corpname></controlaccess>
    <note><p>Una nota donde el esquema no la admite.</p></note>
  </archdesc>
</ead>
