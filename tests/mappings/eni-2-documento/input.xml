<?xml version="1.0" encoding="UTF-8"?>
<documento xmlns="http://administracionelectronica.gob.es/ENI/XSD/v2.0/documento-e">
  <contenido xmlns="http://administracionelectronica.gob.es/ENI/XSD/v2.0/documento-e/contenido">
    <referenciaExterna>
      <referencia>https://gestor.example/mocion.pdf</referencia>
      <ValorHuella>d41d8cd98f00b204e9800998ecf8427e</ValorHuella>
      <FuncionResumen>MD5</FuncionResumen>
    </referenciaExterna>
    <NombreFormato>PDF</NombreFormato>
  </contenido>
  <metadatos xmlns="http://administracionelectronica.gob.es/ENI/XSD/v2.0/documento-e/metadatos">
    <VersionNTI>http://administracionelectronica.gob.es/ENI/XSD/v2.0/documento-e</VersionNTI>
    <Identificador>ES_L01999901_2024_MOCION7</Identificador>
    <Organo>L01999901</Organo>
    <Organo>L01999902</Organo>
    <FechaCaptura>2024-03-01T09:30:00.120+01:00</FechaCaptura>
    <OrigenCiudadanoAdministracion>1</OrigenCiudadanoAdministracion>
    <EstadoElaboracion>
      <ValorEstadoElaboracion>EE02</ValorEstadoElaboracion>
      <IdentificadorDocumentoOrigen>ES_L01999901_2024_MOCION6</IdentificadorDocumentoOrigen>
    </EstadoElaboracion>
    <TipoDocumental>TD52</TipoDocumental>
  </metadatos>
  <metadatosAdicionales>
    <MetadatoAdicional nombre="eEMGDE3.1.Nombre.NombreNatural"><valor>Moción sobre el molino</valor></MetadatoAdicional>
    <MetadatoAdicional nombre="eEMGDE.7.Ambito"><valor>Municipal</valor></MetadatoAdicional>
    <MetadatoAdicional nombre="eEMGDE9.3.DerechosAccesoUsoReutilizacion.CausaLegalLimitación"><valor>Ley ficticia 1/2020</valor></MetadatoAdicional>
    <MetadatoAdicional nombre="eEMGDE13.2.1.Calificacion.Dictamen.TipodeDictamen"><valor>CP</valor></MetadatoAdicional>
    <MetadatoAdicional nombre="Legislatura"><valor>XII</valor></MetadatoAdicional>
  </metadatosAdicionales>
  <firmas xmlns="http://administracionelectronica.gob.es/ENI/XSD/v2.0/firma">
    <firma>
      <TipoFirma>TF01</TipoFirma>
      <ContenidoFirma><CSV><ValorCSV>CSV-FICTICIO-7</ValorCSV><RegulacionGeneracionCSV>Orden ficticia</RegulacionGeneracionCSV></CSV></ContenidoFirma>
    </firma>
    <firma>
      <TipoFirma>TF07</TipoFirma>
      <ContenidoFirma><FirmaConCertificado><ReferenciaFirma>https://gestor.example/mocion.xsig</ReferenciaFirma></FirmaConCertificado></ContenidoFirma>
    </firma>
  </firmas>
</documento>
