<?xml version="1.0" encoding="UTF-8"?>
<eac xmlns="https://archivists.org/ns/eac/v2">
  <control maintenanceStatus="derived">
    <recordId>concejo-1</recordId>
    <maintenanceAgency>
      <agencyCode>ES-99999</agencyCode>
      <agencyName>Archivo Ficticio</agencyName>
    </maintenanceAgency>
    <maintenanceHistory>
      <maintenanceEvent maintenanceEventType="unknown">
        <agent agentType="unknown"/>
        <eventDateTime/>
      </maintenanceEvent>
    </maintenanceHistory>
  </control>
  <cpfDescription>
    <identity>
      <entityType value="corporateBody"/>
      <nameEntry>
        <part>Concejo ficticio</part>
      </nameEntry>
      <nameEntry status="alternative">
        <part>Ayuntamiento de Villaejemplo</part>
      </nameEntry>
    </identity>
    <description>
      <functions>
        <function>
          <term>Abastos</term>
        </function>
      </functions>
      <existDates>
        <dateRange>
          <fromDate standardDate="1835">hacia 1835</fromDate>
        </dateRange>
      </existDates>
      <biogHist>
        <p>Primer párrafo.</p>
        <p>Segundo párrafo.</p>
      </biogHist>
    </description>
    <relations>
      <relation>
        <targetEntity targetType="agent" valueURI="https://archivo.example/posito">
          <part>Pósito ficticio</part>
        </targetEntity>
        <targetRole>hierarchical-child</targetRole>
      </relation>
    </relations>
  </cpfDescription>
</eac>
