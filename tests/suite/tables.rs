//! The migration tables of @rchivA.

use std::io::Cursor;

use calamine::{Data, Reader, Xlsx};
use pasarela::{Format, Input, Level, Options, Outcome, Report, Severity};

use crate::support::{Files, convert, convert_with, error_codes, input, meaning, options, read, repository};

const CUADRO: &str = "CUADRO_DE_CLASIFICACION.csv";

pub fn seed() -> Files {
    Files::of(&repository("seed/archivo"))
}

/// The cells of a file of the seed, header first.
pub fn cells(files: &Files, name: &str) -> Vec<Vec<String>> {
    let mut reader = csv::ReaderBuilder::new().delimiter(b';').has_headers(false).from_reader(&*files.0[name]);
    reader.records().map(|record| record.unwrap().iter().map(String::from).collect()).collect()
}

fn as_csv(rows: &[Vec<String>], separator: u8) -> String {
    let mut writer = csv::WriterBuilder::new().delimiter(separator).flexible(true).from_writer(Vec::new());
    rows.iter().for_each(|row| writer.write_record(row).unwrap());
    String::from_utf8(writer.into_inner().unwrap()).unwrap()
}

/// `row` counts as a spreadsheet does.
fn with_cell(files: Files, table: &str, row: usize, column: &str, value: &str) -> Files {
    let name = files.0.keys().find(|name| name.starts_with(table)).unwrap().clone();
    let mut rows = cells(&files, &name);
    let position = rows[0].iter().position(|title| title == column).unwrap();
    rows[row - 1][position] = value.into();
    files.with(&name, as_csv(&rows, b';'))
}

fn check(input: &Input) -> Report {
    pasarela::check(input, None, &Options::default()).unwrap()
}

fn as_tables(input: &Input) -> Files {
    Files::unzip(&convert(input, Format::ArchivaTables).bytes)
}

#[test]
fn the_seed_comes_back_unchanged_by_any_way() {
    let strict = options(|options| options.strict = true);
    assert_eq!(Files::unzip(&convert_with(&seed().input(), Format::ArchivaTables, &strict).bytes), seed());
    let carry = options(|options| options.carry = true);
    for through in [Format::ArchivaTablesXlsx, Format::Json, Format::Rico, Format::Ead3, Format::Neda] {
        let back = as_tables(&input(convert_with(&seed().input(), through, &carry).bytes));
        seed().0.keys().for_each(|name| assert_eq!(back.text(name), seed().text(name), "{through}"));
    }
}

#[test]
fn the_tree_follows_the_positions_under_the_archives_fondo() {
    let records = read(&seed().input());
    let classes = records.units[0].tree().filter(|unit| unit.level != Level::Expediente);
    let codes: Vec<_> = classes.map(|unit| unit.value("identifier").unwrap()).collect();
    assert_eq!(codes, ["ES-99999-AFAI", "1", "1.1", "1.1.1", "1.1.1.1", "1.2", "1.10", "2"]);
    let lent = records.iter().find(|unit| unit.first("servicio").is_some()).unwrap();
    let said = ["depot", "shelving", "shelf", "containerKind", "location", "servicioType"]
        .map(|element| lent.value(element).unwrap());
    assert_eq!(said, ["1", "2", "3", "Caja", "1/1", "Préstamo"]);
    let eag = convert(&seed().input(), Format::Eag).text();
    assert!(
        eag.contains(">Archivo Ficticio de Aguas Imaginarias<")
            && eag.contains(">04999 Almería<")
            && eag.contains("09:00")
    );
    assert!(convert(&seed().input(), Format::Ead2002).text().contains("Fecha del ingreso: 1999-03-15"));
    assert_eq!(convert(&seed().input(), Format::ArchivaWanarc).text().matches("<documento ").count(), 5);
}

#[test]
fn no_public_output_names_a_borrower() {
    let files = with_cell(seed(), "DOCUMENTOS", 3, "D_DOCUMENTO", "Pedido por lectora inventada primera");
    let mut public = crate::support::setting(&["idIngSisExt=7"]);
    (public.public, public.carry) = (true, true);
    for to in
        [Format::Ead2002, Format::ApeEad, Format::Eag, Format::Rico, Format::Neda, Format::Json, Format::ArchivaTables]
    {
        let output = convert_with(&files.input(), to, &public);
        assert!(!output.text().to_lowercase().contains("lector") && !output.text().contains("de Ejemplo"), "{to}");
        assert!(output.values(Outcome::Withheld).contains(&"Lectora Inventada Primera"), "{to}");
    }
}

#[test]
fn each_planted_fault_is_named_with_its_cell_and_loses_nothing() {
    let long = "x".repeat(256);
    let planted = [
        ("ARCHIVO", 2, "D_NOMBRE", "", "tables.required"),
        ("ARCHIVO", 2, "C_PROVINCIA", "77", "tables.master"),
        ("ARCHIVO", 2, "C_MUNICIPIO", "04099", "tables.type"),
        ("ARCHIVO", 2, "L_PRIVADO", "quizá", "tables.type"),
        ("CUADRO", 8, "D_CUADRO", &long, "tables.length"),
        ("CUADRO", 8, "ID_TIPONIVEL", "61", "tables.master"),
        ("CUADRO", 8, "F_INICIO", "siglo XX", "tables.type"),
        ("CUADRO", 8, "ID_REPERTORIOSERIE", "9001", "tables.condition"),
        ("CUADRO", 8, "IDENTIFICADOR_NIVEL", "2..1", "tables.position"),
        ("CUADRO", 8, "IDENTIFICADOR_NIVEL", "3.1", "tables.position"),
        ("CUADRO", 4, "IDENTIFICADOR_NIVEL", "01.02", "tables.position"),
        ("CUADRO", 5, "ID_TIPONIVEL", "7", "tables.hierarchy"),
        ("INGRESOS", 3, "CODIGO_INGRESO", "1/1999", "tables.duplicate"),
        ("INGRESOS", 2, "F_INGRESO", "03/15/1999", "tables.type"),
        ("INGRESOS", 2, "F_INGRESO", "15/03/99", "tables.type"),
        ("INGRESOS", 2, "ID_CUADRO", "2", "tables.serie"),
        ("INGRESOS", 2, "ID_CUADRO", "404", "tables.reference"),
        ("INGRESOS", 4, "ID_CUADROSERIE", "1", "tables.serie"),
        ("INGRESOS", 2, "ID_CUADROREMISOR", "2", "tables.serie"),
        ("INGRESOS", 2, "ID_CUADROPRODUCTOR", "3", "tables.serie"),
        ("INGRESOS", 2, "ID_CUADROPROPIETARIO", "5", "tables.serie"),
        ("DOCUMENTOS", 6, "ID_DOCUMENTO", "4", "tables.duplicate"),
        ("DOCUMENTOS", 6, "ID_INGRESO", "404", "tables.reference"),
        ("DOCUMENTOS", 6, "ID_CUADROSERIE", "404", "tables.reference"),
        ("DOCUMENTOS", 6, "ID_CUADROSERIE", "7", "tables.serie"),
        ("DOCUMENTOS", 6, "BALDA", "3 bis", "tables.type"),
        ("DOCUMENTOS", 6, "D_DOCUMENTO", "#¡REF!", "tables.type"),
        ("DOCUMENTOS", 6, "SIGNATURA", "12345678901", "tables.length"),
        ("SERVICIOS", 2, "ID_DOCUMENTOINGRESO", "5", "tables.unregistered"),
        ("SERVICIOS", 2, "ID_DOCUMENTOINGRESO", "404", "tables.reference"),
        ("SERVICIOS", 2, "ID_ESTADOSERVICIO", "88", "tables.master"),
        ("SALIDAS", 2, "ID_DOCUMENTOINGRESO", "5", "tables.unregistered"),
        ("SALIDAS", 2, "ID_REPERTORIOSERIE", "", "tables.required"),
        ("CUADRO", 4, "F_FIN", "1980", "tables.doubt"),
        ("CUADRO", 4, "F_FIN", "0", "tables.doubt"),
        ("SERVICIOS", 2, "C_SERVICIO", "uno", "tables.doubt"),
        ("SERVICIOS", 2, "ID_TIPOCONSULTA", "2", "tables.doubt"),
        ("DOCUMENTOS", 2, "ID_CUADROSERIE", "3", "tables.doubt"),
    ];
    assert!(check(&seed().input()).findings.iter().all(|finding| finding.code == "tables.unchecked"));
    for (table, row, column, value, code) in planted {
        let files = with_cell(seed(), table, row, column, value);
        let report = check(&files.input());
        let found: Vec<_> = report
            .findings
            .iter()
            .filter(|finding| finding.incident.is_some() && finding.severity != Severity::Info)
            .collect();
        assert_eq!(
            found.iter().map(|finding| &finding.code).collect::<Vec<_>>(),
            [code],
            "{column}={value}: {found:#?}"
        );
        let at = found[0].incident.as_ref().unwrap();
        assert_eq!(
            (at.table.starts_with(table), at.row, &*at.column, &*at.value),
            (true, Some(row as u32), column, value)
        );
        assert!(found[0].hint.is_some() && report.passed() == (code == "tables.doubt"));

        let model = convert(&files.input(), Format::Json);
        let is_structure = column.starts_with("ID_") && code != "tables.reference" && code != "tables.master";
        assert!(is_structure || model.text().contains(&format!("{value:?}")) || value.is_empty(), "{column}={value}");
        let count = |element| model.records().iter().flat_map(|unit| unit.all(element)).count();
        assert_eq!(
            (model.records().iter().count(), count("ingreso"), count("servicio"), count("salida")),
            (14, 3, 2, 1)
        );
    }
}

#[test]
fn a_missing_table_or_column_is_told_once_and_an_unknown_column_is_kept() {
    let files = seed().without("ARCHIVO.csv").edit("DOCUMENTOS.csv", "ID_INGRESO", "ENTRADA");
    let report = check(&files.input());
    assert_eq!((error_codes(&report), report.errors().count()), (vec!["tables.missing"], 2));
    let with_notes =
        seed().edit("DOCUMENTOS.csv", "SIGNATURA\r", "SIGNATURA;Notas\r").edit("DOCUMENTOS.csv", ";PL;3", ";PL;3;=1+1");
    assert!(as_tables(&with_notes.input()).text("DOCUMENTOS.csv").ends_with(";PL;3;'=1+1\r\n"));
}

#[test]
fn a_list_that_is_supplied_is_checked_against() {
    let municipios = "Relación de municipios\nCODAUTO;CPRO;CMUN;DC;NOMBRE\n01;04;099;7;Villaejemplo\n";
    let files =
        seed().with("municipios.csv", municipios).with("Repertorio de series.csv", "Id,Valor\n9001,Una\n9002,Otra\n");
    let report = check(&files.input());
    let told = |code: &str| {
        report
            .findings
            .iter()
            .filter(|finding| finding.code == code)
            .map(|finding| &*finding.incident.as_ref().unwrap().column)
            .collect::<Vec<_>>()
    };
    assert_eq!(
        (told("tables.master"), told("tables.unchecked")),
        (vec!["ID_REPERTORIOSERIE"], vec!["ID_ARCHIVODESTINO"])
    );
    assert!(convert(&files.input(), Format::Eag).text().contains("04999 Almería Villaejemplo"));
}

#[test]
fn tables_as_spanish_excel_and_access_export_them_read_the_same() {
    let respelt = |title: &str, cell: &str| match cell {
        "" => String::new(),
        "Sí" => ["VERDADERO", "-1", "sí"][title.len() % 3].into(),
        "No" => ["FALSO", "0"][title.len() % 2].into(),
        _ if title.starts_with("F_") && cell.contains('/') => format!("{} 0:00:00", cell.trim_start_matches('0')),
        _ if ["C_POSTAL", "C_MUNICIPIO", "C_PROVINCIA"].contains(&title) => cell.trim_start_matches('0').into(),
        _ if title == "DEPOSITO" => format!("{cell},00"),
        "4" if title == "ID_ESTADOINGRESO" => "registrado".into(),
        _ => format!(" {cell} "),
    };
    for separator in [b';', b',', b'\t'] {
        let saved = seed().map(|name, _| {
            let rows = cells(&seed(), &name);
            let used: Vec<_> =
                (0..rows[0].len()).rev().filter(|at| rows[1..].iter().any(|row| !row[*at].is_empty())).collect();
            let title = |at: &usize| {
                rows[0][*at].replace("TIPONIVEL", "TIPONODO").replace("ESTANTERIA", "Estantería").to_lowercase()
            };
            let mut lines =
                vec![vec!["Listado del archivo".into()], vec![String::new(); 3], used.iter().map(title).collect()];
            for row in &rows[1..] {
                lines.extend([
                    used.iter().map(|at| respelt(&rows[0][*at], &row[*at])).collect(),
                    vec![String::new(); used.len()],
                ]);
            }
            let text = as_csv(&lines, separator).replace('\n', "\r\n");
            (
                format!("hoja {}.txt", name.len() + rows[0].len() * 100),
                encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            )
        });
        assert_eq!(as_tables(&input(saved.zip())), seed());
        assert!(check(&saved.input()).findings.iter().all(|finding| finding.severity == Severity::Info));
    }
    let fewer =
        seed().without("SALIDAS.csv").with("SERVICIOS.csv", seed().text("SERVICIOS.csv").lines().next().unwrap());
    assert!(check(&fewer.input()).passed());
    let unnamed = seed().with(CUADRO, seed().text(CUADRO).split_once('\n').unwrap().1);
    assert_eq!(meaning(&read(&unnamed.input())), meaning(&read(&seed().input())));
}

#[test]
fn access_files_of_both_kinds_read_as_the_seed() {
    let databases = Files::unzip(&std::fs::read(repository("tests/sheets/access.zip")).unwrap());
    for name in ["archivo.mdb", "archivo.accdb"] {
        let mut back = as_tables(&input(&*databases.0[name]));
        // A yes-or-no field of Access cannot be empty.
        let archive = back
            .text("ARCHIVO.csv")
            .replace(&";No".repeat(18), "")
            .replace(";Sí;", &format!(";No{};Sí;", ";".repeat(18)));
        back = back.with("ARCHIVO.csv", archive.replace(";No;No;", ";No;"));
        seed().0.keys().for_each(|table| assert_eq!(back.text(table), seed().text(table), "{name}"));
        let cut = pasarela::check(&input(&databases.0[name][..9000]), None, &Options::default());
        assert!(cut.unwrap_err().to_string().contains("cannot be read as an Access file"));
    }
}

#[test]
fn a_quotation_mark_that_would_swallow_rows_is_an_error() {
    let broken = seed().edit("SERVICIOS.csv", ";Lectora", ";\"Lectora");
    let error = pasarela::check(&broken.input(), None, &Options::default()).unwrap_err().to_string();
    assert!(error.starts_with("SERVICIOS.csv:2: a quotation mark"), "{error}");
}

#[test]
fn any_description_gives_tables_that_pass_their_own_check() {
    let generated = crate::generator::seeds(12).map(|seed| input(crate::generator::Generator::new(seed).description()));
    let seeds = ["fondo.json", "subvencion"].map(|name| Input::from_path(repository("seed").join(name)).unwrap());
    for source in generated.chain(seeds) {
        for to in [Format::ArchivaTables, Format::ArchivaTablesXlsx] {
            let written = input(convert(&source, to).bytes);
            assert_eq!(check(&written).errors().next(), None);
            assert!(read(&written).iter().count() >= read(&source).units.iter().flat_map(|unit| unit.tree()).count());
        }
    }
}

#[test]
fn the_incidents_and_the_template_are_workbooks_with_no_formula() {
    let folder = tempfile::tempdir().unwrap();
    with_cell(seed(), "DOCUMENTOS", 6, "BALDA", "=1+1").save(&folder.path().join("in"));
    crate::cli::run(folder.path(), "check in --report out.xlsx --lang es".split(' '), "").is(1);
    crate::cli::run(folder.path(), ["template", "empty.xlsx"], "").is(0);
    let bytes = |name| std::fs::read(folder.path().join(name)).unwrap();
    let mut book = Xlsx::new(Cursor::new(bytes("out.xlsx"))).unwrap();
    let rows = book.worksheet_range("Incidencias").unwrap();
    let first: Vec<_> = rows.rows().nth(1).unwrap().iter().map(Data::to_string).collect();
    assert_eq!(
        [&first[..5], &first[6..7]].concat(),
        ["DOCUMENTOS", "6", "BALDA", "=1+1", "error", "Escriba solo sus cifras"]
    );
    assert!(book.worksheet_formula("Incidencias").unwrap().is_empty());

    let mut template = Xlsx::new(Cursor::new(bytes("empty.xlsx"))).unwrap();
    assert_eq!(
        template.worksheet_range("LISTAS").unwrap().get_value((12, 3)),
        Some(&Data::String("12 - Serie Documental".into()))
    );
    assert!(Files::unzip(&bytes("empty.xlsx")).text("xl/worksheets/sheet2.xml").contains("'LISTAS'!$D$2:$D$16"));
    let chosen = with_cell(seed(), "CUADRO", 3, "ID_TIPONIVEL", "12 - Serie Documental");
    assert_eq!(as_tables(&chosen.input()), seed());
}
