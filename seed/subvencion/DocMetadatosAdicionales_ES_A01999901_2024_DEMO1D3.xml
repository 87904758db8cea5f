<?xml version="1.0" encoding="UTF-8"?>
<MetadatosAdicionales>
  <MetadatoAdicional nombre="NombreNatural"><valor>Resolución de concesión</valor></MetadatoAdicional>
  <MetadatoAdicional nombre="FuenteOrigen"><valor>Tramitador ficticio</valor></MetadatoAdicional>
</MetadatosAdicionales>
