<?xml version="1.0" encoding="UTF-8"?>
<MetadatosAdicionales>
  <MetadatoAdicional nombre="NombreNatural"><valor>Solicitud de ayuda</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FuenteOrigen"><valor>Tramitador ficticio</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="TipoAsientoRegistral"><valor>0</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="CodigoOficinaRegistro"><valor>O99999901</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FechaAsientoRegistral"><valor>2024-02-05T10:12:00</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="NumeroAsientoRegistral"><valor>202499900000001</valor></MetadatoAdicional>
</MetadatosAdicionales>
