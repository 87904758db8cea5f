"""Queries and harvests the demo at the given address with other people's clients."""

import sys

import rdflib
from lxml import etree
from rdflib.plugins.stores.sparqlstore import SPARQLStore
from sickle import Sickle
from SPARQLWrapper import CSV, GET, JSON, POST, POSTDIRECTLY, TSV, TURTLE, URLENCODED, XML, SPARQLWrapper

url, key = sys.argv[1:]
TITLE = "Ayuda para restaurar el molino de Villaejemplo"
RICO = rdflib.Namespace("https://www.ica.org/standards/RiC/ontology#")
EXPEDIENTE = rdflib.URIRef("https://pasarela.example/id/ES_A01999901_2024_EXP_DEMO1")
SELECT = f"SELECT ?title WHERE {{ <{EXPEDIENTE}> <{RICO.title}> ?title }}"

for method, style in [(GET, URLENCODED), (POST, URLENCODED), (POST, POSTDIRECTLY)]:
    client = SPARQLWrapper(f"{url}/sparql", defaultGraph="https://example.org/any")
    client.setMethod(method)
    client.setRequestMethod(style)
    client.setQuery(SELECT)
    client.setReturnFormat(JSON)
    assert client.queryAndConvert()["results"]["bindings"][0]["title"]["value"] == TITLE
    client.setReturnFormat(XML)
    assert TITLE in client.queryAndConvert().toxml()
    for table in (CSV, TSV):
        client.setReturnFormat(table)
        assert TITLE in client.queryAndConvert().decode()
    client.setQuery(f"DESCRIBE <{EXPEDIENTE}>")
    client.setReturnFormat(XML)
    assert str(client.queryAndConvert().value(EXPEDIENTE, RICO.title)) == TITLE
    client.setReturnFormat(TURTLE)
    assert TITLE in client.queryAndConvert().decode()

interesado = rdflib.URIRef("https://pasarela.example/vocab#interesado")
for headers, expected in [({}, []), ({"Authorization": f"Bearer {key}"}, ["00000000T"])]:
    remote = rdflib.Graph(SPARQLStore(f"{url}/sparql", headers=headers))
    assert [str(row.title) for row in remote.query(SELECT)] == [TITLE]
    assert [str(person) for person in remote.objects(EXPEDIENTE, interesado)] == expected
assert str(rdflib.Graph().parse(f"{url}/id/ES_A01999901_2024_EXP_DEMO1").value(EXPEDIENTE, RICO.title)) == TITLE

for method in ("GET", "POST"):
    portal = Sickle(f"{url}/oai", http_method=method)
    assert portal.Identify().deletedRecord == "persistent"
    assert "serie-subvenciones" in [found.setSpec for found in portal.ListSets()]
    for offered in portal.ListMetadataFormats():
        records = list(portal.ListRecords(metadataPrefix=offered.metadataPrefix))
        assert any(TITLE in record.raw for record in records), offered.metadataPrefix
        assert len(records) == len(list(portal.ListIdentifiers(metadataPrefix=offered.metadataPrefix)))
    assert len(list(portal.ListRecords(metadataPrefix="oai_dc", set="serie-grande"))) == 251
    record = portal.GetRecord(identifier="oai:pasarela.example:ES_A01999901_2024_EXP_DEMO1", metadataPrefix="oai_rico")
    graph = rdflib.Graph().parse(data=etree.tostring(record.xml.find("{*}metadata")[0]), format="xml")
    assert str(graph.value(EXPEDIENTE, RICO.title)) == TITLE
