<?xml version="1.0" encoding="UTF-8"?>
<eniexp:expediente xmlns:eniexp="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e" xmlns:eniexpind="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/indice-e" xmlns:ic="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/indice-e/contenido" xmlns:eniexpmeta="http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e/metadatos" xmlns:enids="http://administracionelectronica.gob.es/ENI/XSD/v1.0/firma">
  <eniexpind:indice>
    <eniexpind:IndiceContenido Id="indice">
      <ic:FechaIndiceElectronico>2024-05-20T13:30:00+02:00</ic:FechaIndiceElectronico>
      <ic:DocumentoIndizado>
        <ic:IdentificadorDocumento>ES_A01999901_2024_DEMO1D1</ic:IdentificadorDocumento>
        <ic:ValorHuella>bb585da9965f69c31cf91690226a36e264223c0f158d0d509346d82005c35cd8</ic:ValorHuella>
        <ic:FuncionResumen>http://www.w3.org/2001/04/xmlenc#sha256</ic:FuncionResumen>
        <ic:FechaIncorporacionExpediente>2024-02-05T10:12:00+01:00</ic:FechaIncorporacionExpediente>
        <ic:OrdenDocumentoExpediente>1</ic:OrdenDocumentoExpediente>
      </ic:DocumentoIndizado>
      <ic:CarpetaIndizada>
        <ic:IdentificadorCarpeta>Instrucción</ic:IdentificadorCarpeta>
        <ic:DocumentoIndizado>
          <ic:IdentificadorDocumento>ES_A01999901_2024_DEMO1D2</ic:IdentificadorDocumento>
          <ic:ValorHuella>9ce7182c422291214f6ada5f8b1ea5b08e2bf886e1d661f23ee24f0eeab79b66</ic:ValorHuella>
          <ic:FuncionResumen>http://www.w3.org/2001/04/xmlenc#sha256</ic:FuncionResumen>
          <ic:FechaIncorporacionExpediente>2024-03-18T09:00:00+01:00</ic:FechaIncorporacionExpediente>
          <ic:OrdenDocumentoExpediente>2</ic:OrdenDocumentoExpediente>
        </ic:DocumentoIndizado>
      </ic:CarpetaIndizada>
      <ic:DocumentoIndizado>
        <ic:IdentificadorDocumento>ES_A01999901_2024_DEMO1D3</ic:IdentificadorDocumento>
        <ic:ValorHuella>b254b6f516be81eed0da108a5c9a3cbf58038066941bfe74fcc7f8df106ea51e</ic:ValorHuella>
        <ic:FuncionResumen>http://www.w3.org/2001/04/xmlenc#sha256</ic:FuncionResumen>
        <ic:FechaIncorporacionExpediente>2024-05-17T12:45:00+02:00</ic:FechaIncorporacionExpediente>
        <ic:OrdenDocumentoExpediente>3</ic:OrdenDocumentoExpediente>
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
                  <ds:DigestValue>0pf5nT1E6NJh9CSct/W5jo8Ky5SzhPX/U0qmaxgin7E=</ds:DigestValue>
                </ds:Reference>
                <ds:Reference URI="#sello-propiedades" Type="http://uri.etsi.org/01903#SignedProperties">
                  <ds:DigestMethod Algorithm="http://www.w3.org/2001/04/xmlenc#sha256"/>
                  <ds:DigestValue>AMD9oGGtue78jhgh1Ppd546VPY/TxmyxSu46FZ59r8w=</ds:DigestValue>
                </ds:Reference>
              </ds:SignedInfo>
              <ds:SignatureValue>
X+4tSCyU8pzKF9eVuSusowlMG5LaP8CPrGRb+mh7SIuPi9QMUiGmCwWWUhsm2jzO1bDqiQiezZKO
pnM0jhzU7NpvVbbSna4X2OWDFv6DAYsVo8KFo8P0b9390T3xK7678q6SF+zrlbflSYPlFxFOkuKX
70RnXTPZHq/iqyOYjMpy15WdDsg8hrh8AUTR8ElU2SBscyHr/A+YIAnlz+o+EBqZLkXnnKQJXqxT
NHlduWD8Rk0mb8MyfiQy+acGRxJbdha4Yp4cfrXaBfqVLP99Gtw/9beqWYehqWLgyb+XNkHemVSD
67By+w8fi6uTg0YJVHFi+bzZqDnv87WF/FTZtA==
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
                      <xades:SigningTime>2024-05-20T13:30:00+02:00</xades:SigningTime>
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
    <eniexpmeta:Identificador>ES_A01999901_2024_EXP_DEMO1</eniexpmeta:Identificador>
    <eniexpmeta:Organo>A01999901</eniexpmeta:Organo>
    <eniexpmeta:FechaAperturaExpediente>2024-02-05T10:12:00+01:00</eniexpmeta:FechaAperturaExpediente>
    <eniexpmeta:Clasificacion>9990001</eniexpmeta:Clasificacion>
    <eniexpmeta:Estado>E02</eniexpmeta:Estado>
    <eniexpmeta:Interesado>00000000T</eniexpmeta:Interesado>
  </eniexpmeta:metadatosExp>
</eniexp:expediente>
