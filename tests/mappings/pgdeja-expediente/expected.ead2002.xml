<?xml version="1.0" encoding="UTF-8"?>
<ead xmlns="urn:isbn:1-931666-22-9" xmlns:xlink="http://www.w3.org/1999/xlink">
  <eadheader>
    <eadid>ES_A01999901_2024_EXP_DEMO2</eadid>
    <filedesc>
      <titlestmt>
        <titleproper>Sanción por vertido en el arroyo Imaginario</titleproper>
      </titlestmt>
    </filedesc>
  </eadheader>
  <archdesc level="file">
    <did>
      <unitid>ES_A01999901_2024_EXP_DEMO2</unitid>
      <unittitle>Sanción por vertido en el arroyo Imaginario</unittitle>
      <unitdate encodinganalog="eEMGDE4" normal="2024-04-02/2024-09-12">2024-04-02T08:30:00+02:00 / 2024-09-12T11:00:00</unitdate>
      <unitdate datechar="indice">2024-09-12T11:00:00+02:00</unitdate>
      <origination>
        <corpname source="DIR3">A01999901</corpname>
      </origination>
      <origination>
        <corpname role="unidad administrativa">999</corpname>
      </origination>
    </did>
    <processinfo>
      <head>Estado del expediente</head>
      <p>Cerrado (E02)</p>
    </processinfo>
    <processinfo>
      <head>Sistema de origen</head>
      <p>Tramitador ficticio</p>
    </processinfo>
    <odd>
      <head>Origen</head>
      <p>Administración</p>
    </odd>
    <fileplan>
      <head>Código de clasificación</head>
      <p>1.2</p>
    </fileplan>
    <fileplan>
      <head>Serie documental</head>
      <p>Expedientes sancionadores</p>
    </fileplan>
    <fileplan>
      <head>Tipo de clasificación</head>
      <p>Funcional</p>
    </fileplan>
    <appraisal>
      <head>Tipo de dictamen</head>
      <p>Eliminación total (ET)</p>
    </appraisal>
    <appraisal>
      <head>Plazo de conservación</head>
      <p>10 años</p>
    </appraisal>
    <acqinfo>
      <head>Fase de archivo</head>
      <p>Archivo central (FA01)</p>
    </acqinfo>
    <acqinfo>
      <head>Plazo de transferencia</head>
      <p>5 años</p>
    </acqinfo>
    <accessrestrict>
      <head>Tipo de acceso</head>
      <p>Limitado</p>
    </accessrestrict>
    <accessrestrict>
      <head>Causa de limitación</head>
      <p>Límites del artículo 14 de la Ley 19/2013 (CL02)</p>
    </accessrestrict>
    <fileplan>
      <head>Serie del Arxiu</head>
      <p>S0002</p>
    </fileplan>
    <controlaccess>
      <function source="ENI">9990002</function>
      <function source="RPA">9990002</function>
      <function source="SIA">9990002</function>
    </controlaccess>
    <dsc>
      <c level="item" id="ES_A01999901_2024_DEMO2D1">
        <did>
          <unitid>ES_A01999901_2024_DEMO2D1</unitid>
          <unittitle>Acta de inspección</unittitle>
          <unitdate encodinganalog="eEMGDE4" normal="2024-04-02">2024-04-02T08:30:00+02:00</unitdate>
          <unitdate datechar="incorporacion">2024-04-02T08:30:00+02:00</unitdate>
          <origination>
            <corpname source="DIR3">A01999901</corpname>
          </origination>
          <physdesc>
            <physfacet type="formato">PDF</physfacet>
          </physdesc>
        </did>
        <odd>
          <head>Origen</head>
          <p>Administración</p>
        </odd>
        <odd>
          <head>Estado de elaboración</head>
          <p>Original (EE01)</p>
        </odd>
        <processinfo>
          <head>Sistema de origen</head>
          <p>Tramitador ficticio</p>
        </processinfo>
        <fileplan>
          <head>Serie del Arxiu</head>
          <p>S0002</p>
        </fileplan>
        <controlaccess>
          <genreform source="ENI">Acta (TD10)</genreform>
        </controlaccess>
      </c>
      <c level="item" id="ES_A01999901_2024_DEMO2D2">
        <did>
          <unitid>ES_A01999901_2024_DEMO2D2</unitid>
          <unittitle>Resolución sancionadora</unittitle>
          <unitdate encodinganalog="eEMGDE4" normal="2024-09-10">2024-09-10T10:00:00+02:00</unitdate>
          <unitdate datechar="incorporacion">2024-09-10T10:00:00+02:00</unitdate>
          <origination>
            <corpname source="DIR3">A01999901</corpname>
          </origination>
          <physdesc>
            <physfacet type="formato">PDF</physfacet>
          </physdesc>
        </did>
        <odd>
          <head>Origen</head>
          <p>Administración</p>
        </odd>
        <odd>
          <head>Estado de elaboración</head>
          <p>Original (EE01)</p>
        </odd>
        <processinfo>
          <head>Sistema de origen</head>
          <p>Tramitador ficticio</p>
        </processinfo>
        <fileplan>
          <head>Serie del Arxiu</head>
          <p>S0002</p>
        </fileplan>
        <controlaccess>
          <genreform source="ENI">Resolución (TD01)</genreform>
        </controlaccess>
      </c>
    </dsc>
  </archdesc>
</ead>
