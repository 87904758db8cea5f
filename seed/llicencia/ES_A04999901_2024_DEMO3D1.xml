<?xml version="1.0" encoding="UTF-8"?>
<enidoc:documento xmlns:enidoc="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e" xmlns:enifile="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/contenido" xmlns:enidocmeta="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/metadatos" xmlns:enids="http://administracionelectronica.gob.es/ENI/XSD/v1.0/firma">
  <enifile:contenido Id="contenido">
    <enifile:ValorBinario>
JVBERi0xLjcKMSAwIG9iago8PCAvVHlwZSAvQ2F0YWxvZyAvUGFnZXMgMiAwIFIgPj4KZW5kb2Jq
CjIgMCBvYmoKPDwgL1R5cGUgL1BhZ2VzIC9Db3VudCAxIC9LaWRzIFszIDAgUl0gPj4KZW5kb2Jq
CjMgMCBvYmoKPDwgL1R5cGUgL1BhZ2UgL1BhcmVudCAyIDAgUiAvTWVkaWFCb3ggWzAgMCA1OTUg
ODQyXSAvQ29udGVudHMgNCAwIFIgL1Jlc291cmNlcyA8PCAvRm9udCA8PCAvRjEgNSAwIFIgPj4g
Pj4gPj4KZW5kb2JqCjQgMCBvYmoKPDwgL0xlbmd0aCAxMjIgPj4Kc3RyZWFtCkJUIC9GMSAxNiBU
ZiA2MCA3NjAgVGQgKFNvbLdsaWNpdHVkIGRlIGxsaWPobmNpYSkgVGogMCAtMzAgVGQgL0YxIDEx
IFRmIChEb2N1bWVudG8gZmljdGljaW8gZGUgbGEgZGVtbyBkZSBQYXNhcmVsYS4pIFRqIEVUCmVu
ZHN0cmVhbQplbmRvYmoKNSAwIG9iago8PCAvVHlwZSAvRm9udCAvU3VidHlwZSAvVHlwZTEgL0Jh
c2VGb250IC9IZWx2ZXRpY2EgL0VuY29kaW5nIC9XaW5BbnNpRW5jb2RpbmcgPj4KZW5kb2JqCnhy
ZWYKMCA2CjAwMDAwMDAwMDAgNjU1MzUgZiAKMDAwMDAwMDAwOSAwMDAwMCBuIAowMDAwMDAwMDU4
IDAwMDAwIG4gCjAwMDAwMDAxMTUgMDAwMDAgbiAKMDAwMDAwMDI0MSAwMDAwMCBuIAowMDAwMDAw
NDE0IDAwMDAwIG4gCnRyYWlsZXIKPDwgL1NpemUgNiAvUm9vdCAxIDAgUiA+PgpzdGFydHhyZWYK
NTExCiUlRU9GCg==
</enifile:ValorBinario>
    <enifile:NombreFormato>PDF</enifile:NombreFormato>
  </enifile:contenido>
  <enidocmeta:metadatos>
    <enidocmeta:VersionNTI>http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e</enidocmeta:VersionNTI>
    <enidocmeta:Identificador>ES_A04999901_2024_DEMO3D1</enidocmeta:Identificador>
    <enidocmeta:Organo>A04999901</enidocmeta:Organo>
    <enidocmeta:FechaCaptura>2024-06-03T09:15:00+02:00</enidocmeta:FechaCaptura>
    <enidocmeta:OrigenCiudadanoAdministracion>false</enidocmeta:OrigenCiudadanoAdministracion>
    <enidocmeta:EstadoElaboracion>
      <enidocmeta:ValorEstadoElaboracion>EE01</enidocmeta:ValorEstadoElaboracion>
    </enidocmeta:EstadoElaboracion>
    <enidocmeta:TipoDocumental>TD14</enidocmeta:TipoDocumental>
  </enidocmeta:metadatos>
  <enids:firmas>
    <enids:firma ref="#contenido">
      <enids:TipoFirma>TF01</enids:TipoFirma>
      <enids:ContenidoFirma>
        <enids:CSV>
          <enids:ValorCSV>7a26a8481ee5538ddebbc9783699424df6d9554ce377c7af89b70a78d0403365</enids:ValorCSV>
          <enids:RegulacionGeneracionCSV>Orden ficticia 1/2023</enids:RegulacionGeneracionCSV>
        </enids:CSV>
      </enids:ContenidoFirma>
    </enids:firma>
  </enids:firmas>
</enidoc:documento>
