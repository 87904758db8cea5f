<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="http://ead3.archivists.org/schema/">
  <control>
    <recordid>u-ddb9c05d1d99</recordid>
    <filedesc>
      <titlestmt>
        <titleproper>Fondo ficticio</titleproper>
      </titlestmt>
    </filedesc>
    <maintenancestatus value="derived"/>
    <maintenanceagency>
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
      <unitid localtype="iri">https://archivo.example/fondo</unitid>
      <unittitle lang="spa">Fondo ficticio</unittitle>
      <unitdate encodinganalog="eEMGDE4" normal="1901">1901</unitdate>
      <origination>
        <corpname identifier="https://archivo.example/concejo">
          <part>Concejo ficticio</part>
        </corpname>
      </origination>
    </did>
    <odd>
      <p>Papeles de un molino.</p>
    </odd>
    <accruals>
      <p>No se prevén ingresos.</p>
    </accruals>
    <dsc>
      <c level="item" id="c-efef86ed965e">
        <did>
          <unitid localtype="iri">https://archivo.example/carta</unitid>
          <unittitle>Carta</unittitle>
        </did>
        <phystech>
          <p>Rasgada.</p>
        </phystech>
      </c>
      <c level="item" id="c-5de3855dcc07">
        <did>
          <unitid localtype="iri">https://archivo.example/plano</unitid>
          <unittitle>Plano</unittitle>
        </did>
      </c>
    </dsc>
  </archdesc>
</ead>
