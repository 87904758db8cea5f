<?xml version="1.0" encoding="UTF-8"?>
<eniexp:expediente xmlns:eniexp="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e" xmlns:eniexpind="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/indice-e" xmlns:ic="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/indice-e/contenido" xmlns:eniexpmeta="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/metadatos" xmlns:enids="http://administracionelectronica.gob.es/ENI/XSD/v1.0/firma">
  <eniexpind:indice>
    <eniexpind:IndiceContenido Id="indice">
      <ic:FechaIndiceElectronico>2024-09-12T11:00:00+02:00</ic:FechaIndiceElectronico>
      <ic:DocumentoIndizado>
        <ic:IdentificadorDocumento>ES_A01999901_2024_DEMO2D1</ic:IdentificadorDocumento>
        <ic:ValorHuella>aed5d1d308272b4e02ab363ffbb7a0c1f75fc70bae3b451c93b7da265561a4b5</ic:ValorHuella>
        <ic:FuncionResumen>http://www.w3.org/2001/04/xmlenc#sha256</ic:FuncionResumen>
        <ic:FechaIncorporacionExpediente>2024-04-02T08:30:00+02:00</ic:FechaIncorporacionExpediente>
        <ic:OrdenDocumentoExpediente>1</ic:OrdenDocumentoExpediente>
      </ic:DocumentoIndizado>
      <ic:DocumentoIndizado>
        <ic:IdentificadorDocumento>ES_A01999901_2024_DEMO2D2</ic:IdentificadorDocumento>
        <ic:ValorHuella>26603a1dffc2195b420e9f9c71986943574af0f179c0377af2608b82144764d3</ic:ValorHuella>
        <ic:FuncionResumen>http://www.w3.org/2001/04/xmlenc#sha256</ic:FuncionResumen>
        <ic:FechaIncorporacionExpediente>2024-09-10T10:00:00+02:00</ic:FechaIncorporacionExpediente>
        <ic:OrdenDocumentoExpediente>2</ic:OrdenDocumentoExpediente>
      </ic:DocumentoIndizado>
    </eniexpind:IndiceContenido>
    <enids:firmas>
      <enids:firma ref="#indice">
        <enids:TipoFirma>TF02</enids:TipoFirma>
        <enids:ContenidoFirma>
          <enids:FirmaConCertificado>
            <ds:Signature xmlns:ds="http://www.w3.org/2000/09/xmldsig#" Id="sello">
              <ds:SignedInfo>
                <ds:CanonicalizationMethod Algorithm="http://www.w3.org/TR/2001/REC-xml-c14n-20010315"/>
                <ds:SignatureMethod Algorithm="http://www.w3.org/2001/04/xmldsig-more#rsa-sha256"/>
                <ds:Reference URI="#indice">
                  <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                  <ds:DigestValue>qhihApFa6E1yt4NG0sQTChc9tlmuM24yteR4vjLat2c=</ds:DigestValue>
                </ds:Reference>
                <ds:Reference URI="#sello-propiedades" Type="http://uri.etsi.org/01903#SignedProperties">
                  <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                  <ds:DigestValue>4YRtOehjCOlmBftM6HS6xM28bRaBHmMAkY7XEHZH5Vg=</ds:DigestValue>
                </ds:Reference>
              </ds:SignedInfo>
              <ds:SignatureValue>
RvL86ovQtR3jwhPW2JQp8QN5VYHcdy8oOmna9YWCjy2oMJCZI9NXrxAYc+STGE4TKb/xdcDTLQLu
KuZmN7HQoI9HUVrDByE4tVRH/7MUFfBTVf2/DnD0hfb70UTwYa7YgdjOPFpS5WdTNrR4xLDyDSAD
7+K8V1MwUSPjo52BOUE7qoP7CeB4QYTjvY/9Wc735kmHFTJog3xHkBM+nGrnr9oG6tEDNVfvC2BX
K5mf5xTHfvY5m0AKoULAIAdq8+0/5zqSDyiwJSkxAT8u/ixRlE76khGcxodfP5O+g7pDqf/De+0J
yTZcDw95cRCNiWJCPcqIWh6AsE6POD+fbvGJag==
</ds:SignatureValue>
              <ds:KeyInfo>
                <ds:X509Data>
                  <ds:X509Certificate>
MIIC2TCCAcGgAwIBAgIBATANBgkqhkiG9w0BAQsFADAwMS4wLAYDVQQDDCVTZWxsbyBmaWN0aWNp
byBkZSBsYSBkZW1vIGRlIFBhc2FyZWxhMB4XDTIzMDEwMTAwMDAwMFoXDTQzMDEwMTAwMDAwMFow
MDEuMCwGA1UEAwwlU2VsbG8gZmljdGljaW8gZGUgbGEgZGVtbyBkZSBQYXNhcmVsYTCCASIwDQYJ
KoZIhvcNAQEBBQADggEPADCCAQoCggEBAIt+UiLnup3Yme7fWn7jOk/1+GRhiTVAuXoa8uR8+AB2
GcLV/E6LXe80XLOwgUOm73G/KjYOdHz/XvvEbhzLGU8yTQ1y4jbTQz4BemyyIBHejP5LUDnf9JE+
R1r6y5qh20rfBZ8fm1RezpF94KF8AYTSmT222GjDwxRxkaWUKT0EEg1XKusfkyIpKThS708fYLHC
S3D5ZwElaB8DhalH6s6fcGmrgdngYXiVfkZppuqd42vWFXnha3m1d/hFpp81VUg2586WXBQvhV5y
4c8v0Sakd3xi3g3J2JCmDKcQeFYsoGxIhuUlyGwKgrSRZpE1eQeVogLMAZtt9dn9Y834QJ8CAwEA
ATANBgkqhkiG9w0BAQsFAAOCAQEAfP74CcDMlea2IGPp4WBpy3TJz90BF6qnf1G9KtqnnaGj+GB7
zCkENy9god4k/WG6aWeTBbeJGBsEfyyh6336Rr3G60ex7yNhtF+MMap+TqHjmiiq6kU/ypmsIsgD
l1u37rIETr8b8g2qUj4tAKgOoqpVxfVCJNtyzvechKrjzKHB1JldETvYqd3I7dOH9nTdUELRhDvF
5hIdqGsiEtLplBswVMaLZsrb/fx7+/X3cjR9wSupxWBEWfVmI6xqO0na7iyocIhQOXIzJ5oW+jrc
8bB+J8ZV+m6vkNkluMoLnU7aQhCfxK4KWSfYRUoTyTYyfQf+Fm4DYTvSVjYXzCl52Q==
</ds:X509Certificate>
                </ds:X509Data>
              </ds:KeyInfo>
              <ds:Object>
                <xades:QualifyingProperties xmlns:xades="http://uri.etsi.org/01903/v1.3.2#" Target="#sello">
                  <xades:SignedProperties Id="sello-propiedades">
                    <xades:SignedSignatureProperties>
                      <xades:SigningTime>2024-09-12T11:00:00+02:00</xades:SigningTime>
                      <xades:SigningCertificateV2>
                        <xades:Cert>
                          <xades:CertDigest>
                            <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                            <ds:DigestValue>LfNFKMufntV3t4/QYanXH1lpe9J7cd4Vgp4WL1YsDaE=</ds:DigestValue>
                          </xades:CertDigest>
                        </xades:Cert>
                      </xades:SigningCertificateV2>
                    </xades:SignedSignatureProperties>
                  </xades:SignedProperties>
                </xades:QualifyingProperties>
              </ds:Object>
            </ds:Signature>
          </enids:FirmaConCertificado>
        </enids:ContenidoFirma>
      </enids:firma>
    </enids:firmas>
  </eniexpind:indice>
  <eniexpmeta:metadatosExp>
    <eniexpmeta:VersionNTI>http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e</eniexpmeta:VersionNTI>
    <eniexpmeta:Identificador>ES_A01999901_2024_EXP_DEMO2</eniexpmeta:Identificador>
    <eniexpmeta:Organo>A01999901</eniexpmeta:Organo>
    <eniexpmeta:FechaAperturaExpediente>2024-04-02T08:30:00+02:00</eniexpmeta:FechaAperturaExpediente>
    <eniexpmeta:Clasificacion>9990002</eniexpmeta:Clasificacion>
    <eniexpmeta:Estado>E02</eniexpmeta:Estado>
    <eniexpmeta:Interesado>00000001R</eniexpmeta:Interesado>
  </eniexpmeta:metadatosExp>
</eniexp:expediente>
