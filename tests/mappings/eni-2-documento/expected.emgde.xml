<?xml version="1.0" encoding="UTF-8"?>
<eEMGDE xmlns="https://pasarela.example/xsd/emgde/1">
  <documento id="ES_L01999901_2024_MOCION7">
    <TipoEntidad numero="0">Documento</TipoEntidad>
    <Categoria numero="1">Documento simple</Categoria>
    <VersionNTI numero="23">http://administracionelectronica.gob.es/ENI/XSD/v2.0/documento-e</VersionNTI>
    <SecuenciaIdentificador numero="2.1">ES_L01999901_2024_MOCION7</SecuenciaIdentificador>
    <Organo numero="24">L01999901</Organo>
    <Organo numero="24">L01999902</Organo>
    <FechaInicio numero="4.1">2024-03-01T09:30:00.120+01:00</FechaInicio>
    <OrigenDocumento numero="25">1</OrigenDocumento>
    <EstadoElaboracion numero="20">EE02</EstadoElaboracion>
    <IdentificadorDocumentoOrigen numero="26">ES_L01999901_2024_MOCION6</IdentificadorDocumentoOrigen>
    <TipoDocumental numero="18">TD52</TipoDocumental>
    <NombreFormato numero="14.1.1">PDF</NombreFormato>
    <Firma>
      <FormatoFirma numero="17.1.1">TF01</FormatoFirma>
      <ValorCSV numero="17.3">CSV-FICTICIO-7</ValorCSV>
      <DefinicionGeneracionCSV numero="17.4">Orden ficticia</DefinicionGeneracionCSV>
    </Firma>
    <Firma>
      <FormatoFirma numero="17.1.1">TF07</FormatoFirma>
    </Firma>
    <NombreNatural numero="3.1">Moción sobre el molino</NombreNatural>
    <Ambito numero="7">Municipal</Ambito>
    <CausaLegalLimitacion numero="9.3">Ley ficticia 1/2020</CausaLegalLimitacion>
    <Dictamen>
      <TipodeDictamen numero="13.2.1">CP</TipodeDictamen>
    </Dictamen>
  </documento>
  <agente id="agent-L01999901">
    <TipoEntidad numero="0">Agente</TipoEntidad>
    <Organo numero="24">L01999901</Organo>
    <TipoAgente>institucion</TipoAgente>
  </agente>
  <agente id="agent-L01999902">
    <TipoEntidad numero="0">Agente</TipoEntidad>
    <Organo numero="24">L01999902</Organo>
    <TipoAgente>institucion</TipoAgente>
  </agente>
  <regulacion id="rule-8547b60ebca8">
    <TipoEntidad numero="0">Regulación</TipoEntidad>
    <NombreNatural numero="3.1">Ley ficticia 1/2020</NombreNatural>
  </regulacion>
  <relacion id="relation-040644c22389">
    <TipoEntidad numero="0">Relación</TipoEntidad>
    <NombreNatural numero="3.1">producido por</NombreNatural>
    <EntidadOrigen>ES_L01999901_2024_MOCION7</EntidadOrigen>
    <EntidadDestino>agent-L01999901</EntidadDestino>
  </relacion>
  <relacion id="relation-f3f71f741987">
    <TipoEntidad numero="0">Relación</TipoEntidad>
    <NombreNatural numero="3.1">producido por</NombreNatural>
    <EntidadOrigen>ES_L01999901_2024_MOCION7</EntidadOrigen>
    <EntidadDestino>agent-L01999902</EntidadDestino>
  </relacion>
  <relacion id="relation-eaec57fb17a7">
    <TipoEntidad numero="0">Relación</TipoEntidad>
    <NombreNatural numero="3.1">regulado por</NombreNatural>
    <EntidadOrigen>ES_L01999901_2024_MOCION7</EntidadOrigen>
    <EntidadDestino>rule-8547b60ebca8</EntidadDestino>
  </relacion>
</eEMGDE>
