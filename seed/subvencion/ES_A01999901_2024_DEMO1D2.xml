<?xml version="1.0" encoding="UTF-8"?>
<enidoc:documento xmlns:enidoc="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e" xmlns:enifile="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/contenido" xmlns:enidocmeta="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/metadatos" xmlns:enids="http://administracionelectronica.gob.es/ENI/XSD/v1.0/firma">
  <enifile:contenido Id="contenido">
    <enifile:ValorBinario>
JVBERi0xLjcKMSAwIG9iago8PCAvVHlwZSAvQ2F0YWxvZyAvUGFnZXMgMiAwIFIgPj4KZW5kb2Jq
CjIgMCBvYmoKPDwgL1R5cGUgL1BhZ2VzIC9Db3VudCAxIC9LaWRzIFszIDAgUl0gPj4KZW5kb2Jq
CjMgMCBvYmoKPDwgL1R5cGUgL1BhZ2UgL1BhcmVudCAyIDAgUiAvTWVkaWFCb3ggWzAgMCA1OTUg
ODQyXSAvQ29udGVudHMgNCAwIFIgL1Jlc291cmNlcyA8PCAvRm9udCA8PCAvRjEgNSAwIFIgPj4g
Pj4gPj4KZW5kb2JqCjQgMCBvYmoKPDwgL0xlbmd0aCAxMTMgPj4Kc3RyZWFtCkJUIC9GMSAxNiBU
ZiA2MCA3NjAgVGQgKEluZm9ybWUgdOljbmljbykgVGogMCAtMzAgVGQgL0YxIDExIFRmIChEb2N1
bWVudG8gZmljdGljaW8gZGUgbGEgZGVtbyBkZSBQYXNhcmVsYS4pIFRqIEVUCmVuZHN0cmVhbQpl
bmRvYmoKNSAwIG9iago8PCAvVHlwZSAvRm9udCAvU3VidHlwZSAvVHlwZTEgL0Jhc2VGb250IC9I
ZWx2ZXRpY2EgL0VuY29kaW5nIC9XaW5BbnNpRW5jb2RpbmcgPj4KZW5kb2JqCnhyZWYKMCA2CjAw
MDAwMDAwMDAgNjU1MzUgZiAKMDAwMDAwMDAwOSAwMDAwMCBuIAowMDAwMDAwMDU4IDAwMDAwIG4g
CjAwMDAwMDAxMTUgMDAwMDAgbiAKMDAwMDAwMDI0MSAwMDAwMCBuIAowMDAwMDAwNDA1IDAwMDAw
IG4gCnRyYWlsZXIKPDwgL1NpemUgNiAvUm9vdCAxIDAgUiA+PgpzdGFydHhyZWYKNTAyCiUlRU9G
Cg==
</enifile:ValorBinario>
    <enifile:NombreFormato>PDF</enifile:NombreFormato>
  </enifile:contenido>
  <enidocmeta:metadatos>
    <enidocmeta:VersionNTI>http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e</enidocmeta:VersionNTI>
    <enidocmeta:Identificador>ES_A01999901_2024_DEMO1D2</enidocmeta:Identificador>
    <enidocmeta:Organo>A01999901</enidocmeta:Organo>
    <enidocmeta:FechaCaptura>2024-03-18T09:00:00+01:00</enidocmeta:FechaCaptura>
    <enidocmeta:OrigenCiudadanoAdministracion>true</enidocmeta:OrigenCiudadanoAdministracion>
    <enidocmeta:EstadoElaboracion>
      <enidocmeta:ValorEstadoElaboracion>EE01</enidocmeta:ValorEstadoElaboracion>
    </enidocmeta:EstadoElaboracion>
    <enidocmeta:TipoDocumental>TD13</enidocmeta:TipoDocumental>
  </enidocmeta:metadatos>
  <enids:firmas>
    <enids:firma ref="#contenido">
      <enids:TipoFirma>TF01</enids:TipoFirma>
      <enids:ContenidoFirma>
        <enids:CSV>
          <enids:ValorCSV>faccc0f239a73ba996c80908cd2c29504207db841dc43fb8a39b400f2e170102</enids:ValorCSV>
          <enids:RegulacionGeneracionCSV>Orden ficticia 1/2023</enids:RegulacionGeneracionCSV>
        </enids:CSV>
      </enids:ContenidoFirma>
    </enids:firma>
  </enids:firmas>
</enidoc:documento>
