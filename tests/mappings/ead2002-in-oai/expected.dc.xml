<?xml version="1.0" encoding="UTF-8"?>
<oai_dc:dc xmlns:oai_dc="http://www.openarchives.org/OAI/2.0/oai_dc/" xmlns:dc="http://purl.org/dc/elements/1.1/">
  <dc:title>Molinos de Villaejemplo, 1901-1936</dc:title>
  <dc:creator>Concejo ficticio</dc:creator>
  <dc:subject>Molinos</dc:subject>
  <dc:description>Cuentas y planos.

Véase la guía.

Molino alto

Molino bajo</dc:description>
  <dc:date>1901-1936</dc:date>
  <dc:type>Fondo</dc:type>
  <dc:format>3</dc:format>
  <dc:language>es</dc:language>
  <dc:coverage>Villaejemplo</dc:coverage>
</oai_dc:dc>
