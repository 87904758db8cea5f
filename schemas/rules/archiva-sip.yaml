# What @rchivA demands of the PGDEJA metadata in a SIP (interface manual, 4.6 and 9).
# docs/crosswalks.md explains the keys. Checks on the ENI bytes are not here: they are the same for every archive.
standard: pgdeja
top_expedientes_only: true
repeatable: [CodigoCausaLimitacion]
rules:
  - { levels: expediente|documento, term: NombreNatural, need: required }
  - { levels: expediente|documento, term: FuenteOrigen, need: required, default: Indeterminado }
  - { levels: expediente, term: FechaFin, need: required }
  - { levels: expediente, term: UnidadAdministrativa, need: required, inherit: true }
  - { levels: expediente, term: TipoInicio, need: required, default: "1" }
  - { levels: expediente, term: IdentificadorRPA, need: required, inherit: true, pattern: '\d{7}', example: "0012345" }
  - levels: expediente
    term: IdentificadorSIA
    need: required
    from: [procedure]
    inherit: true
    pattern: '\d{6,7}|[A-Z][A-Z0-9]\d{7}_PRO_.{1,30}'
    example: 1234567, A01000000_PRO_ayudas
  - { levels: expediente, term: CodigoClasificacion, need: required, inherit: true }
  - { levels: expediente, term: SerieDocumental, need: required, inherit: true }
  - { levels: expediente, term: TipoClasificacion, need: required, inherit: true, default: "0" }
  - { levels: expediente, term: CodigoCalificacion, need: required, inherit: true, default: CC02 }
  - { levels: expediente, term: PlazoConservacion, need: required, inherit: true, default: Indefinido }
  - { levels: expediente, term: FaseArchivo, need: required, inherit: true }
  - { levels: expediente, term: PlazoTransferencia, need: required, inherit: true, pattern: '\d+', example: "5" }
  - { levels: expediente, term: TipoAcceso, inherit: true }
  - { levels: expediente, term: CondicionesReutilizacion, inherit: true }

  - levels: expediente|documento
    term: CodigoCausaLimitacion
    need: required
    inherit: true
    when: { element: accessType, is: [limitado, parcial, restringido] }

  # The asiento registral: for a citizen's documento, and for an expediente with TipoInicio 0.
  - { levels: expediente|documento, term: TipoAsientoRegistral, need: required, when: { element: origin, is: [ciudadano] } }
  - { levels: expediente|documento, term: CodigoOficinaRegistro, need: required, when: { element: origin, is: [ciudadano] } }
  - { levels: expediente|documento, term: FechaAsientoRegistral, need: required, when: { element: origin, is: [ciudadano] } }
  - { levels: expediente|documento, term: NumeroAsientoRegistral, need: required, when: { element: origin, is: [ciudadano] } }
