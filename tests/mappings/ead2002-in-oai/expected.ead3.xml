<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="http://ead3.archivists.org/schema/">
  <control>
    <recordid>molinos</recordid>
    <filedesc>
      <titlestmt>
        <titleproper>Inventario ficticio</titleproper>
      </titlestmt>
    </filedesc>
    <maintenancestatus value="derived"/>
    <maintenanceagency>
      <agencycode>ES-99999</agencycode>
      <agencyname/>
    </maintenanceagency>
    <maintenancehistory>
      <maintenanceevent>
        <eventtype value="derived"/>
        <eventdatetime/>
        <agenttype value="unknown"/>
        <agent/>
      </maintenanceevent>
    </maintenancehistory>
  </control>
  <archdesc level="fonds">
    <did>
      <unittitle>Molinos de <geogname><part>Villaejemplo</part></geogname>, <date normal="1901 / 1936">1901-1936</date></unittitle>
      <unitdate normal="1901 / 1936">1901-1936</unitdate>
      <origination label="Productor">
        <corpname source="local">
          <part>Concejo ficticio</part>
        </corpname>
      </origination>
      <physdescstructured coverage="whole" physdescstructuredtype="otherphysdescstructuredtype">
        <quantity>3</quantity>
        <unittype>cajas</unittype>
      </physdescstructured>
      <langmaterial>
        <language langcode="spa">castellano</language>
        <descriptivenote>
          <p>En castellano.</p>
        </descriptivenote>
      </langmaterial>
    </did>
    <scopecontent>
      <head>Alcance</head>
      <p>Cuentas y <emph render="italic">planos</emph>.</p>
      <p>Véase <ref href="https://archivo.example/guía 1">la guía</ref>.</p>
      <list>
        <item>Molino alto</item>
        <item>Molino bajo</item>
      </list>
    </scopecontent>
    <acqinfo audience="internal">
      <p>Depósito reservado.</p>
    </acqinfo>
    <controlaccess>
      <subject source="local">
        <part>Molinos</part>
      </subject>
      <geogname>
        <part>Villaejemplo</part>
      </geogname>
    </controlaccess>
    <dsc>
      <c level="series" id="id-1-6b86b273ff34">
        <did>
          <unittitle>Cuentas</unittitle>
          <unitdate normal="1936/1901">s. XX</unitdate>
        </did>
        <c id="c-01a1b53b08fe">
          <did>
            <unittitle>Recibos</unittitle>
            <container localtype="Caja grande">1</container>
          </did>
        </c>
        <c id="c-01a1b53b08fe-2">
          <did>
            <unittitle>Recibos</unittitle>
            <container localtype="Caja grande">1</container>
          </did>
        </c>
      </c>
      <c level="otherlevel" otherlevel="legajo" id="c-738dc1350492" audience="internal">
        <did>
          <unittitle>Sin revisar</unittitle>
        </did>
        <c level="item" id="c-6e803575d447">
          <did>
            <unittitle>Carta</unittitle>
          </did>
        </c>
      </c>
    </dsc>
  </archdesc>
</ead>
