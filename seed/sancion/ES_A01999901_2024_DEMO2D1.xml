<?xml version="1.0" encoding="UTF-8"?>
<enidoc:documento xmlns:enidoc="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e" xmlns:enifile="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/contenido" xmlns:enidocmeta="http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e/metadatos" xmlns:enids="http://administracionelectronica.gob.es/ENI/XSD/v1.0/firma">
  <enifile:contenido Id="contenido">
    <enifile:ValorBinario>
JVBERi0xLjcKMSAwIG9iago8PCAvVHlwZSAvQ2F0YWxvZyAvUGFnZXMgMiAwIFIgPj4KZW5kb2Jq
CjIgMCBvYmoKPDwgL1R5cGUgL1BhZ2VzIC9Db3VudCAxIC9LaWRzIFszIDAgUl0gPj4KZW5kb2Jq
CjMgMCBvYmoKPDwgL1R5cGUgL1BhZ2UgL1BhcmVudCAyIDAgUiAvTWVkaWFCb3ggWzAgMCA1OTUg
ODQyXSAvQ29udGVudHMgNCAwIFIgL1Jlc291cmNlcyA8PCAvRm9udCA8PCAvRjEgNSAwIFIgPj4g
Pj4gPj4KZW5kb2JqCjQgMCBvYmoKPDwgL0xlbmd0aCAxMTYgPj4Kc3RyZWFtCkJUIC9GMSAxNiBU
ZiA2MCA3NjAgVGQgKEFjdGEgZGUgaW5zcGVjY2nzbikgVGogMCAtMzAgVGQgL0YxIDExIFRmIChE
b2N1bWVudG8gZmljdGljaW8gZGUgbGEgZGVtbyBkZSBQYXNhcmVsYS4pIFRqIEVUCmVuZHN0cmVh
bQplbmRvYmoKNSAwIG9iago8PCAvVHlwZSAvRm9udCAvU3VidHlwZSAvVHlwZTEgL0Jhc2VGb250
IC9IZWx2ZXRpY2EgL0VuY29kaW5nIC9XaW5BbnNpRW5jb2RpbmcgPj4KZW5kb2JqCnhyZWYKMCA2
CjAwMDAwMDAwMDAgNjU1MzUgZiAKMDAwMDAwMDAwOSAwMDAwMCBuIAowMDAwMDAwMDU4IDAwMDAw
IG4gCjAwMDAwMDAxMTUgMDAwMDAgbiAKMDAwMDAwMDI0MSAwMDAwMCBuIAowMDAwMDAwNDA4IDAw
MDAwIG4gCnRyYWlsZXIKPDwgL1NpemUgNiAvUm9vdCAxIDAgUiA+PgpzdGFydHhyZWYKNTA1CiUl
RU9GCg==
</enifile:ValorBinario>
    <enifile:NombreFormato>PDF</enifile:NombreFormato>
  </enifile:contenido>
  <enidocmeta:metadatos>
    <enidocmeta:VersionNTI>http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e</enidocmeta:VersionNTI>
    <enidocmeta:Identificador>ES_A01999901_2024_DEMO2D1</enidocmeta:Identificador>
    <enidocmeta:Organo>A01999901</enidocmeta:Organo>
    <enidocmeta:FechaCaptura>2024-04-02T08:30:00+02:00</enidocmeta:FechaCaptura>
    <enidocmeta:OrigenCiudadanoAdministracion>true</enidocmeta:OrigenCiudadanoAdministracion>
    <enidocmeta:EstadoElaboracion>
      <enidocmeta:ValorEstadoElaboracion>EE01</enidocmeta:ValorEstadoElaboracion>
    </enidocmeta:EstadoElaboracion>
    <enidocmeta:TipoDocumental>TD10</enidocmeta:TipoDocumental>
  </enidocmeta:metadatos>
  <enids:firmas>
    <enids:firma ref="#contenido">
      <enids:TipoFirma>TF01</enids:TipoFirma>
      <enids:ContenidoFirma>
        <enids:CSV>
          <enids:ValorCSV>29b481e4caf5cbb21d378a14eddefb4f13837b92750ab50c5928b17aa90e4c8d</enids:ValorCSV>
          <enids:RegulacionGeneracionCSV>Orden ficticia 1/2023</enids:RegulacionGeneracionCSV>
        </enids:CSV>
      </enids:ContenidoFirma>
    </enids:firma>
  </enids:firmas>
</enidoc:documento>
