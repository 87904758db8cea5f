<?xml version="1.0" encoding="UTF-8"?>
<MetadatosAdicionales>
  <MetadatoAdicional nombre="NombreNatural"><valor>Ayuda para restaurar el molino de Villaejemplo</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FuenteOrigen"><valor>Tramitador ficticio</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FechaFin"><valor>2024-05-20T13:30:00</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="UnidadAdministrativa"><valor>999</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoInicio"><valor>0</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="IdentificadorRPA"><valor>9990001</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="IdentificadorSIA"><valor>9990001</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoClasificacion"><valor>1.1</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="SerieDocumental"><valor>Expedientes de subvenciones</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoClasificacion"><valor>0</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoCalificacion"><valor>CC02</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="PlazoConservacion"><valor>Indefinido</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FaseArchivo"><valor>FA01</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="PlazoTransferencia"><valor>5</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoAsientoRegistral"><valor>0</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoOficinaRegistro"><valor>O99999901</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FechaAsientoRegistral"><valor>2024-02-05T10:12:00</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="NumeroAsientoRegistral"><valor>202499900000001</valor></MetadatoAdicional>
</MetadatosAdicionales>
