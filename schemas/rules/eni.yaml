# What the ENI schemas demand of an element that Pasarela has to build because it has no original bytes.
# docs/crosswalks.md explains the keys.
standard: eni
built_only: true
top_expedientes_only: true
rules:
  - { levels: expediente, term: VersionNTI, need: required, default: "http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e" }
  - { levels: documento, term: VersionNTI, need: required, default: "http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e" }
  - { levels: expediente|documento, term: Identificador, need: required }
  - { levels: expediente|documento, term: Organo, need: required, inherit: true }
  - { levels: expediente, term: FechaAperturaExpediente, need: required }
  - { levels: expediente, term: Clasificacion, need: required, from: [siaCode], inherit: true }
  - { levels: expediente, term: Estado, need: required }
  - { levels: expediente, term: FechaIndiceElectronico, need: required }
  - { levels: carpeta, term: IdentificadorCarpeta, need: required, from: [title] }
  - { levels: documento, term: FechaCaptura, need: required }
  - { levels: documento, term: OrigenCiudadanoAdministracion, need: required }
  - { levels: documento, term: ValorEstadoElaboracion, need: required }
  - { levels: documento, term: TipoDocumental, need: required }
  - { levels: documento, term: NombreFormato, need: required }
  - { levels: documento, term: ValorBinario, or: referenciaFichero, need: required }
