<?xml version="1.0" encoding="UTF-8"?>
<neda xmlns="https://pasarela.example/xsd/neda/1">
  <documento id="ES_A01999901_2024_EXP_DEMO2">
    <DOC_TIPOENT>expediente</DOC_TIPOENT>
    <DOC_ID>ES_A01999901_2024_EXP_DEMO2</DOC_ID>
    <productor tipo="DIR3">A01999901</productor>
    <DOC_FECHA tipo="inicio">2024-04-02T08:30:00+02:00</DOC_FECHA>
    <DOC_CLASIF tipo="procedimiento">9990002</DOC_CLASIF>
    <DOC_FECHA tipo="indice">2024-09-12T11:00:00+02:00</DOC_FECHA>
    <DOC_NOMBRE>Sanción por vertido en el arroyo Imaginario</DOC_NOMBRE>
    <DOC_FECHA tipo="fin">2024-09-12T11:00:00</DOC_FECHA>
    <productor tipo="unidad administrativa">999</productor>
    <DOC_CLASIF tipo="RPA">9990002</DOC_CLASIF>
    <DOC_CLASIF tipo="SIA">9990002</DOC_CLASIF>
    <DOC_CLASIF tipo="código">1.2</DOC_CLASIF>
    <DOC_CLASIF tipo="denominación">Expedientes sancionadores</DOC_CLASIF>
    <DOC_CLASIF tipo="tipo">Funcional</DOC_CLASIF>
    <DOC_VALORA tipo="dictamen">Eliminación total (ET)</DOC_VALORA>
    <DOC_VALORA tipo="plazo de conservación">10 años</DOC_VALORA>
    <DOC_INGRESO tipo="fase">Archivo central (FA01)</DOC_INGRESO>
    <DOC_INGRESO tipo="plazo de transferencia">5 años</DOC_INGRESO>
    <DOC_ACCESO tipo="tipo">Limitado</DOC_ACCESO>
    <DOC_ACCESO tipo="causa">Límites del artículo 14 de la Ley 19/2013 (CL02)</DOC_ACCESO>
    <DOC_CLASIF tipo="serie del Arxiu">S0002</DOC_CLASIF>
    <documento id="ES_A01999901_2024_DEMO2D1">
      <DOC_TIPOENT>documento simple</DOC_TIPOENT>
      <DOC_ID>ES_A01999901_2024_DEMO2D1</DOC_ID>
      <productor tipo="DIR3">A01999901</productor>
      <DOC_FECHA tipo="inicio">2024-04-02T08:30:00+02:00</DOC_FECHA>
      <DOC_TRAD>Original (EE01)</DOC_TRAD>
      <DOC_TIPODOC tipo="ENI">Acta (TD10)</DOC_TIPODOC>
      <DOC_FECHA tipo="incorporacion">2024-04-02T08:30:00+02:00</DOC_FECHA>
      <DOC_NOMBRE>Acta de inspección</DOC_NOMBRE>
      <DOC_CLASIF tipo="serie del Arxiu">S0002</DOC_CLASIF>
    </documento>
    <documento id="ES_A01999901_2024_DEMO2D2">
      <DOC_TIPOENT>documento simple</DOC_TIPOENT>
      <DOC_ID>ES_A01999901_2024_DEMO2D2</DOC_ID>
      <productor tipo="DIR3">A01999901</productor>
      <DOC_FECHA tipo="inicio">2024-09-10T10:00:00+02:00</DOC_FECHA>
      <DOC_TRAD>Original (EE01)</DOC_TRAD>
      <DOC_TIPODOC tipo="ENI">Resolución (TD01)</DOC_TIPODOC>
      <DOC_FECHA tipo="incorporacion">2024-09-10T10:00:00+02:00</DOC_FECHA>
      <DOC_NOMBRE>Resolución sancionadora</DOC_NOMBRE>
      <DOC_CLASIF tipo="serie del Arxiu">S0002</DOC_CLASIF>
    </documento>
  </documento>
  <agente id="agent-A01999901">
    <identificador tipo="DIR3">A01999901</identificador>
    <subtipo>Institución</subtipo>
  </agente>
  <funcion id="activity-9990002">
    <identificador>9990002</identificador>
  </funcion>
  <relacion id="relation-724dd645b67c">
    <nombre>producido por</nombre>
    <origen>ES_A01999901_2024_EXP_DEMO2</origen>
    <destino>agent-A01999901</destino>
  </relacion>
  <relacion id="relation-93e3fded28e0">
    <nombre>documenta</nombre>
    <origen>ES_A01999901_2024_EXP_DEMO2</origen>
    <destino>activity-9990002</destino>
  </relacion>
</neda>
