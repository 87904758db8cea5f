<?xml version="1.0" encoding="UTF-8"?>
<eac-cpf xmlns="urn:isbn:1-931666-33-4" xmlns:xlink="http://www.w3.org/1999/xlink">
  <control><recordId>concejo-1</recordId>
    <maintenanceAgency><agencyCode>ES-99999</agencyCode><agencyName>Archivo Ficticio</agencyName></maintenanceAgency></control>
  <cpfDescription>
    <identity><entityType>corporateBody</entityType>
      <nameEntry><part>Concejo ficticio</part></nameEntry>
      <nameEntry><part>Ayuntamiento de Villaejemplo</part><alternativeForm>uso local</alternativeForm></nameEntry></identity>
    <description>
      <existDates><dateRange><fromDate standardDate="1835">hacia 1835</fromDate></dateRange></existDates>
      <functions><function><term>Abastos</term></function></functions>
      <biogHist><p>Primer párrafo.</p><p>Segundo párrafo.</p></biogHist>
    </description>
    <relations><cpfRelation cpfRelationType="hierarchical-child" xlink:href="https://archivo.example/posito"><relationEntry>Pósito ficticio</relationEntry></cpfRelation></relations>
  </cpfDescription>
</eac-cpf>
