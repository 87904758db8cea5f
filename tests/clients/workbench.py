"""Walks through every page of the workbench in headless Chromium, as an archivist would.

Arguments: the address of a service with the demo records, an admin key, a folder of ENI files that lack their PGDEJA
metadata, and a folder to work in. It leaves `sip.zip` there, and with SCREENSHOTS set a picture of each page.
"""

import base64
import hashlib
import os
import re
import shutil
import sys
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

ADDRESS, KEY, ENI, WORK = sys.argv[1], sys.argv[2], Path(sys.argv[3]), Path(sys.argv[4])
AXE = (Path(__file__).parents[2] / "node_modules/axe-core/axe.min.js").read_text()
MARKUP = '<img src=x onerror="document.title=1"><b id=planted>Ayuda & "obra"</b>'
QUIET = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"]
DESKTOP, PHONE = {"width": 1280, "height": 860}, {"width": 375, "height": 740}
DROP = """([name, content]) => {
  const dataTransfer = new DataTransfer();
  dataTransfer.items.add(new File([Uint8Array.from(atob(content), (c) => c.charCodeAt(0))], name));
  document.querySelector(".drop").dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true }));
}"""
faults = []


def look(page, name):
    """Checks the page as it is now, at both widths."""
    page.wait_for_load_state()
    assert page.locator("#planted, img[src=x]").count() == 0, f"{name}: a title became markup"
    page.evaluate(AXE)
    for width, size in (("phone", PHONE), ("desktop", DESKTOP)):
        page.set_viewport_size(size)
        for violation in page.evaluate("axe.run({ preload: false })")["violations"]:
            if violation["impact"] in ("serious", "critical"):
                faults.append(f"{name}, {width}: {violation['id']} at {violation['nodes'][0]['html'][:200]}")
        if page.evaluate("document.documentElement.scrollWidth > innerWidth"):
            faults.append(f"{name}, {width}: the page scrolls sideways")
        if os.environ.get("SCREENSHOTS"):
            page.screenshot(path=WORK / f"{name}-{width}.png", full_page=True)


def press(page, name, role="button"):
    with page.expect_navigation():
        page.get_by_role(role, name=name, exact=isinstance(name, str)).first.click()


def follow(page, name):
    press(page, name, "link")


def download(page, target):
    with page.expect_download() as started:
        target.click()
    return Path(started.value.path()).read_bytes()


def sign_in(page):
    page.goto(ADDRESS)
    expect(page.get_by_role("heading", level=1)).to_have_text("Catálogo público")
    look(page, "catalogue")
    follow(page, "English")
    page.goto(f"{ADDRESS}/ui/convert")
    look(page, "sign-in")
    page.get_by_label("Your key").fill(KEY)
    press(page, "Sign in")
    assert "pasarela=" not in page.evaluate("document.cookie")


def convert(page):
    look(page, "drop")
    archive = Path(shutil.make_archive(WORK / "expediente", "zip", ENI))
    with page.expect_navigation():
        page.evaluate(DROP, [archive.name, base64.b64encode(archive.read_bytes()).decode()])
    expect(page.locator(".lead")).to_contain_text("Detected format: ENI")
    look(page, "detected")
    page.get_by_label("Convert to").select_option("archiva-sip")
    press(page, "Convert")
    expect(page.locator("#download")).to_have_count(0)
    expect(page.locator("select[name^='TipoClasificacion@'] option:checked")).to_contain_text("(default)")
    page.get_by_text("Those that the form can mend").click()
    expect(page.locator(".source mark").first).to_contain_text("<")
    look(page, "missing")
    known = {
        "NombreNatural": MARKUP,
        "FechaFin": "2024-06-28",
        "UnidadAdministrativa": "A01025646",
        "IdentificadorRPA": "0012345",
        "IdentificadorSIA": "1234567",
        "PlazoTransferencia": "5",
        "FechaAsientoRegistral": "2024-03-01",
    }
    for _ in range(2):
        for field in page.locator("[aria-invalid]:visible").all():
            term = re.split("[.@]", field.get_attribute("name").removeprefix("documento."))[0]
            if field.evaluate("field => field.tagName") == "SELECT":
                field.select_option(index=1)
            else:
                field.fill(known.get(term, "O00000001"))
        if page.locator("#apply").is_visible():
            press(page, "Apply and check again")
    page.get_by_text("Values that the files do not give").click()
    page.locator("details.boxed summary").first.click()
    page.locator("details.boxed [name^='NombreNatural@']").first.fill("Solicitud")
    press(page, "Apply and check again")
    look(page, "ready")
    sip = download(page, page.locator("#download"))
    (WORK / "sip.zip").write_bytes(sip)
    page.get_by_role("button", name="Copy").click()
    expect(page.get_by_role("status")).to_have_text("Copied")
    assert page.evaluate("navigator.clipboard.readText()") == hashlib.md5(sip).hexdigest()

    follow(page, "See it field by field")
    expect(page.get_by_role("cell").filter(has_text="Solicitud").filter(has_text="The form")).to_have_count(1)
    page.go_back()
    page.get_by_label("Convert to").select_option("dc")
    press(page, "Convert")
    follow(page, re.compile("Values dropped or approximated"))
    assert set(page.locator("td .badge").all_inner_texts()) in ({"dropped"}, {"dropped", "approximate"})
    look(page, "account")
    page.go_back()
    page.get_by_label("Convert to").select_option("archiva-sip")
    press(page, "Convert")
    page.get_by_label("Under the serie").fill("1.1")
    press(page, "Store the records")


def browse(page):
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)
    record = page.url
    look(page, "record")
    expect(page.locator(".neighbours a").first).to_be_visible()
    for tab in page.get_by_role("navigation", name="Views").get_by_role("link").all_inner_texts():
        follow(page, tab)
        expect(page.locator("main dd, main td").first).to_be_visible()
        if tab in ("PGDEJA", "Signatures", "History"):
            look(page, f"record-{tab.lower()}")
    page.get_by_label("Format").select_option("ead3")
    assert b"&lt;b id=planted" in download(page, page.get_by_role("button", name="Download"))
    page.goto(f"{ADDRESS}/ui/records/ES_A01999901_2024_EXP_DEMO1/publish")
    assert re.search(r"\d{8}[A-Z]", page.locator("#withheld").inner_text())
    assert not re.search(r"\b\d{8}[A-Z]\b", page.locator("#shown").inner_text())
    look(page, "preview")
    page.goto(record)
    follow(page, "Publish…")
    look(page, "preview-markup")
    press(page, re.compile("Publish it"))
    look(page, "published")
    follow(page, "Browse")
    page.get_by_label("Words to find").fill("planted obra")
    press(page, "Search")
    expect(page.get_by_role("link", name=MARKUP).first).to_be_visible()
    look(page, "search")
    page.goto(record)
    with page.expect_navigation():
        page.locator(".trail a").last.click()
    look(page, "serie")


def crosswalks(page):
    follow(page, "Crosswalks")
    look(page, "crosswalks")
    follow(page, re.compile("^ENI → EAD"))
    rows = page.locator("tbody tr").count()
    page.get_by_label("Field or element").fill("date")
    press(page, "Search")
    assert 0 < page.locator("tbody tr").count() < rows
    look(page, "pair")
    follow(page, "Crosswalks")
    follow(page, "Dublin Core 1.0.0")
    name = page.get_by_role("link", name=re.compile("sssom")).first
    lines = download(page, name).decode().splitlines(keepends=True)
    edited = WORK / name.inner_text()
    edited.write_text("".join(line for line in lines if "\tpas:title\t" not in line))
    follow(page, "Crosswalks")
    page.get_by_label("Standard").select_option("dc")
    page.get_by_label("New version").fill("1.1.0")
    page.get_by_label("Tables").set_input_files(edited)
    press(page, "Upload the draft")
    expect(page.locator("#rows")).to_contain_text("removed")
    expect(page.locator("#effects tbody tr").first).to_be_visible()
    look(page, "draft")
    press(page, re.compile("^Publish"))
    press(page, "Put it in force")
    expect(page.locator(".lead")).to_contain_text("in force")


def sparql(page):
    follow(page, "SPARQL")
    for example in page.get_by_role("navigation", name="Example questions").get_by_role("link").all_inner_texts():
        follow(page, example)
        press(page, "Run")
        expect(page.locator("#result")).to_contain_text("Rows: ")
    page.get_by_label("Query").fill(
        "SELECT ?unit ?title { ?unit rico:title ?title FILTER CONTAINS(?title, 'planted') }"
    )
    press(page, "Run")
    expect(page.get_by_role("cell", name=MARKUP).first).to_be_visible()
    look(page, "sparql")
    assert b"unit,title" in download(page, page.get_by_role("button", name="Download as CSV"))
    with page.expect_navigation():
        page.locator("#result a").first.click()
    expect(page.get_by_role("heading", level=1)).to_have_text(MARKUP)


def transfers(page):
    follow(page, "Transfers")
    page.get_by_label("Serie or expediente").fill("fondo-demo")
    page.get_by_label("Archive").select_option(label="archiva")
    press(page, "Queue it")
    expect(page.locator("label[for=progress]")).to_have_text(re.compile(r"(\d+) / \1$"), timeout=90_000)
    expect(page.locator("td .badge.good").first).to_have_text("accepted")
    look(page, "transfers")
    with page.expect_navigation():
        page.locator("tr:has(.badge.good) a").first.click()
    look(page, "transfer")
    page.go_back()
    with page.expect_navigation():
        page.locator("tr:has(.badge.bad) a").first.click()
    look(page, "transfer-failed")
    press(page, "Retry")


def leave(page):
    follow(page, "Español")
    look(page, "spanish")
    press(page, "Salir")
    expect(page.get_by_role("heading", level=1)).to_have_text("Catálogo público")
    follow(page, MARKUP)
    look(page, "public-record")


with sync_playwright() as playwright:
    browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
    context = browser.new_context(locale="es-ES", viewport=DESKTOP, permissions=["clipboard-read", "clipboard-write"])
    page = context.new_page()
    page.on("console", lambda said: said.type == "error" and faults.append(f"{page.url}: {said.text}"))
    page.on("pageerror", lambda error: faults.append(f"{page.url}: {error}"))
    try:
        for step in (sign_in, convert, browse, crosswalks, sparql, transfers, leave):
            step(page)
    except Exception:
        print(page.url, page.locator("main").inner_text()[:3000], *faults, sep="\n")
        raise
    sys.exit("\n".join(faults) or None)
