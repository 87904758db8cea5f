<?xml version="1.0" encoding="UTF-8"?>
<MetadatosAdicionales>
  <MetadatoAdicional nombre="NombreNatural"><valor>Sanción por vertido en el arroyo Imaginario</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FuenteOrigen"><valor>Tramitador ficticio</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FechaFin"><valor>2024-09-12T11:00:00</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="UnidadAdministrativa"><valor>999</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoInicio"><valor>1</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="IdentificadorRPA"><valor>9990002</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="IdentificadorSIA"><valor>9990002</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoClasificacion"><valor>1.2</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="SerieDocumental"><valor>Expedientes sancionadores</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoClasificacion"><valor>0</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoCalificacion"><valor>CC03</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="PlazoConservacion"><valor>10</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FaseArchivo"><valor>FA01</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="PlazoTransferencia"><valor>5</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoAcceso"><valor>1</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoCausaLimitacion"><valor>CL02</valor></MetadatoAdicional>
</MetadatosAdicionales>
