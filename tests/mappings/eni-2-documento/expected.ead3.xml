<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="http://ead3.archivists.org/schema/">
  <control>
    <recordid>ES_L01999901_2024_MOCION7</recordid>
    <filedesc>
      <titlestmt>
        <titleproper>Moción sobre el molino</titleproper>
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
  <archdesc level="item">
    <did>
      <unitid>ES_L01999901_2024_MOCION7</unitid>
      <unittitle>Moción sobre el molino</unittitle>
      <unitdate encodinganalog="eEMGDE4" normal="2024-03-01">2024-03-01T09:30:00.120+01:00</unitdate>
      <origination>
        <corpname source="DIR3">
          <part>L01999901</part>
        </corpname>
      </origination>
      <origination>
        <corpname source="DIR3">
          <part>L01999902</part>
        </corpname>
      </origination>
      <physdesc localtype="physfacet:formato">PDF</physdesc>
    </did>
    <odd>
      <head>Origen</head>
      <p>Administración</p>
    </odd>
    <odd>
      <head>Estado de elaboración</head>
      <p>Copia auténtica con cambio de formato (EE02)</p>
    </odd>
    <relatedmaterial>
      <head>Identificador del documento de origen</head>
      <p>ES_L01999901_2024_MOCION6</p>
    </relatedmaterial>
    <legalstatus>
      <p>Ley ficticia 1/2020</p>
    </legalstatus>
    <appraisal>
      <head>Tipo de dictamen</head>
      <p>Conservación permanente (CP)</p>
    </appraisal>
    <controlaccess>
      <genreform source="ENI">
        <part>Moción (TD52)</part>
      </genreform>
    </controlaccess>
  </archdesc>
</ead>
