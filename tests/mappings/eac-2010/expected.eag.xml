<?xml version="1.0" encoding="UTF-8"?>
<eag xmlns="http://www.archivesportaleurope.net/Portal/profiles/eag_2012/" audience="external">
  <control>
    <recordId>ES-99999</recordId>
    <maintenanceAgency>
      <agencyCode>ES-99999</agencyCode>
      <agencyName>Archivo Ficticio</agencyName>
    </maintenanceAgency>
    <maintenanceStatus>new</maintenanceStatus>
    <maintenanceHistory>
      <maintenanceEvent>
        <agent>Pasarela</agent>
        <agentType>machine</agentType>
        <eventDateTime></eventDateTime>
        <eventType>created</eventType>
      </maintenanceEvent>
    </maintenanceHistory>
  </control>
  <archguide>
    <identity>
      <autform>Concejo ficticio</autform>
      <parform>Ayuntamiento de Villaejemplo</parform>
    </identity>
    <desc>
      <repositories>
        <repository>
          <geogarea>Europe</geogarea>
          <location localType="visitors address">
            <country></country>
            <municipalityPostalcode></municipalityPostalcode>
          </location>
          <repositorhist>
            <descriptiveNote>
              <p>Primer párrafo.</p>
              <p>Segundo párrafo.</p>
            </descriptiveNote>
          </repositorhist>
          <timetable>
            <opening></opening>
          </timetable>
          <access question="no"/>
          <accessibility question="no"/>
        </repository>
      </repositories>
    </desc>
  </archguide>
</eag>
