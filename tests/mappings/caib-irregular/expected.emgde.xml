<?xml version="1.0" encoding="UTF-8"?>
<eEMGDE xmlns="https://pasarela.example/xsd/emgde/1">
  <documento id="ES_A04999901_2024_ficticio">
    <TipoEntidad numero="0">Documento</TipoEntidad>
    <Categoria numero="1">Documento simple</Categoria>
    <NombreNatural numero="3.1">0017</NombreNatural>
    <SecuenciaIdentificador numero="2.1">ES_A04999901_2024_ficticio</SecuenciaIdentificador>
    <Organo numero="24">A04999901</Organo>
    <OrigenDocumento numero="25">1</OrigenDocumento>
    <CodigoClasificacion numero="22.1">S9001</CodigoClasificacion>
    <EstadoElaboracion numero="20">EE01</EstadoElaboracion>
    <TipoDocumental numero="18">TD13</TipoDocumental>
    <NombreFormato numero="14.1.1">TXT</NombreFormato>
    <FechaInicio numero="4.1">2024-03-05T10:00:00.000+01:00</FechaInicio>
    <Descripcion numero="5">Primera línia
segona línia</Descripcion>
    <CausaLegalLimitacion numero="9.3">[Llei 1, Llei 2]</CausaLegalLimitacion>
    <TamanoLogico numero="14.4.2">4</TamanoLogico>
    <DocumentoEsencial numero="13.4">No</DocumentoEsencial>
    <TipoAcceso numero="9.1">Restringido</TipoAcceso>
    <CodigoCausaLimitacion numero="9.2">H</CodigoCausaLimitacion>
    <Dictamen>
      <TipodeDictamen numero="13.2.1">ET</TipodeDictamen>
      <PlazoEjecucionAccionDictaminada numero="13.2.3">P1825D</PlazoEjecucionAccionDictaminada>
    </Dictamen>
    <Contenido>sha256:b221d9dbb083a7f33428d7c2a3c3198ae925614d70210e28716ccaa7cd4ddb79</Contenido>
  </documento>
  <agente id="agent-A04999901">
    <TipoEntidad numero="0">Agente</TipoEntidad>
    <Organo numero="24">A04999901</Organo>
    <TipoAgente>institucion</TipoAgente>
  </agente>
  <regulacion id="rule-89b4dffba205">
    <TipoEntidad numero="0">Regulación</TipoEntidad>
    <NombreNatural numero="3.1">[Llei 1, Llei 2]</NombreNatural>
  </regulacion>
  <relacion id="relation-4432939c6894">
    <TipoEntidad numero="0">Relación</TipoEntidad>
    <NombreNatural numero="3.1">producido por</NombreNatural>
    <EntidadOrigen>ES_A04999901_2024_ficticio</EntidadOrigen>
    <EntidadDestino>agent-A04999901</EntidadDestino>
  </relacion>
  <relacion id="relation-fb99eec94f8b">
    <TipoEntidad numero="0">Relación</TipoEntidad>
    <NombreNatural numero="3.1">regulado por</NombreNatural>
    <EntidadOrigen>ES_A04999901_2024_ficticio</EntidadOrigen>
    <EntidadDestino>rule-89b4dffba205</EntidadDestino>
  </relacion>
</eEMGDE>
