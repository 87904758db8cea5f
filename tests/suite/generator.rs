//! Random records from a seed, drawn from the whole profile.
//!
//! Every text holds a marker of its own, such as `mk12k`, so that it can be looked for in any output.

use fastrand::Rng;
use serde_json::{Value, json};

const TEXTS: [&str; 12] = [
    "Ayuda",
    "D'Or & Fills <SL>",
    "año «ñ» l·l €",
    "a \"b\" \\c\\ %41 ]]> --",
    "dos  blancos",
    "una línea\notra",
    "Un párrafo.\n\nOtro párrafo.",
    "a/b c#d?e",
    "0012",
    "[uno, dos]",
    "=1+1; @x",
    "漢字 𝒳",
];
const DATES: [&str; 7] = [
    "2024",
    "1999-12",
    "2024-02-29",
    "2024-06-10T12:00:00",
    "2024-06-10T12:00:00+02:00",
    "2024-01-10T23:30:00.250Z",
    "0987-01-01",
];
const QUALIFIERS: [&str; 8] = ["heading", "label", "type", "role", "authority", "vocabulary", "normal", "remark"];

fn rows(table: &'static str) -> Vec<Vec<&'static str>> {
    table.lines().skip(1).map(|line| line.split('\t').collect()).collect()
}

/// The markers in a text.
pub fn markers(text: &str) -> std::collections::BTreeSet<String> {
    static MARKER: std::sync::LazyLock<regex_lite::Regex> =
        std::sync::LazyLock::new(|| regex_lite::Regex::new(r"^mk\d+k").unwrap());
    text.match_indices("mk").filter_map(|(at, _)| Some(MARKER.find(&text[at..])?.as_str().to_owned())).collect()
}

/// The seeds to try. `CASES=n` tries more.
pub fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..std::env::var("CASES").map_or(usual, |cases| cases.parse().unwrap())
}

pub struct Generator {
    rng: Rng,
    count: usize,
    profile: Vec<Vec<&'static str>>,
    lists: Vec<Vec<&'static str>>,
}

impl Generator {
    pub fn new(seed: u64) -> Self {
        let profile = rows(include_str!("../../schemas/profile.tsv"));
        Self {
            rng: Rng::with_seed(seed),
            count: 0,
            profile,
            lists: rows(include_str!("../../schemas/value-lists.tsv")),
        }
    }

    /// A fondo of any shape, and an agent.
    pub fn description(&mut self) -> String {
        json!({ "units": [self.tree("fondo", 0)], "context": [self.unit("agent", &[])] }).to_string()
    }

    /// An expediente under a serie, with all that ENI and CAIB require and other values at random.
    pub fn expediente(&mut self) -> String {
        let required = [
            ("identifier", "ES_A01999901_2024_EXP_1"),
            ("ntiVersion", "http://administracionelectronica.gob.es/ENI/XSD/v1.0/expediente-e"),
            ("organ", "A01999901"),
            ("startDate", "2024-02-05T10:12:00+01:00"),
            ("indexDate", "2024-05-20T13:30:00+02:00"),
            ("procedure", "9990001"),
            ("state", "E02"),
            ("caibSeries", "S0001"),
            ("carrier", "Digital"),
        ];
        let mut expediente = self.unit("expediente", &required);
        let mut carpeta = self.unit("carpeta", &[("identifier", "Anexos")]);
        carpeta["children"] = json!([self.documento(2)]);
        expediente["children"] = json!([self.documento(1), carpeta]);
        expediente["statements"].as_array_mut().unwrap().push(self.csv());
        let mut serie = self.unit("serie", &[]);
        serie["children"] = json!([expediente]);
        json!({ "units": [serie], "context": [self.unit("agent", &[])] }).to_string()
    }

    /// One unit of each level, holding every element that the level allows.
    pub fn everything(&mut self) -> String {
        let mut full = |level| {
            let rows = self.allowed(level, &[]);
            json!({ "level": level, "statements": rows.iter().map(|row| self.statement(row)).collect::<Vec<_>>() })
        };
        let context = ["agent", "activity", "rule", "relation"].map(&mut full);
        let [mut fondo, mut expediente, documento] = ["fondo", "expediente", "documento"].map(full);
        expediente["children"] = json!([documento]);
        fondo["children"] = json!([expediente]);
        json!({ "units": [fondo], "context": context }).to_string()
    }

    fn documento(&mut self, number: usize) -> Value {
        let identifier = format!("ES_A01999901_2024_{number}");
        let required = [
            ("identifier", identifier.as_str()),
            ("ntiVersion", "http://administracionelectronica.gob.es/ENI/XSD/v1.0/documento-e"),
            ("organ", "A01999901"),
            ("startDate", "2024-02-05T10:12:00+01:00"),
            ("origin", "administracion"),
            ("elaboration", "EE01"),
            ("documentType", "TD13"),
            ("formatName", "PDF"),
            ("contentLocation", "informe.pdf"),
            ("huella", "d41d8cd98f00b204e9800998ecf8427e"),
            ("huellaFunction", "MD5"),
            ("caibSeries", "S0001"),
        ];
        let mut documento = self.unit("documento", &required);
        documento["statements"].as_array_mut().unwrap().push(self.csv());
        documento
    }

    fn csv(&mut self) -> Value {
        let parts = [("signatureType", "TF01".to_owned()), ("csv", self.text()), ("csvRegulation", self.text())];
        json!({ "element": "signature", "parts": parts.map(|(element, value)| json!({ "element": element, "value": value })) })
    }

    fn tree(&mut self, level: &'static str, depth: usize) -> Value {
        let mut unit = self.unit(level, &[]);
        let levels = ["subfondo", "clase", "serie", "subserie", "expediente", "carpeta", "documento", "otro"];
        let count = if depth < 2 && level != "documento" { self.rng.usize(0..=2) } else { 0 };
        let child = |_| {
            let level = self.pick(&levels);
            self.tree(level, depth + 1)
        };
        unit["children"] = (0..count).map(child).collect();
        unit
    }

    fn allowed(&self, level: &str, fixed: &[(&str, &str)]) -> Vec<Vec<&'static str>> {
        let in_tree = !["agent", "activity", "rule", "relation"].contains(&level);
        let is_allowed = |row: &&Vec<&str>| {
            let fits = row[4].is_empty() || row[4].split('|').any(|name| name == level || (name == "unit" && in_tree));
            let is_fixed =
                fixed.iter().any(|(element, _)| *element == row[0]) || (!fixed.is_empty() && row[0] == "signature");
            // These two say where other values go, and have tests of their own.
            fits && !is_fixed
                && row[3].is_empty()
                && row[1] != "payload"
                && !["levelName", "audience"].contains(&row[0])
        };
        self.profile.iter().filter(is_allowed).cloned().collect()
    }

    fn unit(&mut self, level: &str, fixed: &[(&str, &str)]) -> Value {
        let mut rows = self.allowed(level, fixed);
        self.rng.shuffle(&mut rows);
        rows.truncate(self.rng.usize(1..14));
        let mut statements: Vec<_> =
            fixed.iter().map(|(element, value)| json!({ "element": element, "value": value })).collect();
        for row in &rows {
            let count = if row[5] == "yes" && matches!(row[1], "text") { self.rng.usize(1..=2) } else { 1 };
            statements.extend((0..count).map(|_| self.statement(row)));
        }
        json!({ "level": level, "statements": statements })
    }

    fn statement(&mut self, row: &[&'static str]) -> Value {
        let mut statement = json!({ "element": row[0] });
        statement["value"] = match row[1] {
            "group" => {
                let members = self.profile.iter().filter(|member| member[3] == row[0] && member[1] != "payload");
                let mut members: Vec<_> = members.cloned().collect();
                self.rng.shuffle(&mut members);
                members.truncate(self.rng.usize(1..=4));
                statement["parts"] = members.iter().map(|member| self.statement(member)).collect();
                return statement;
            }
            "code" => {
                let codes: Vec<_> = self.lists.iter().filter(|code| code[0] == row[2]).map(|code| code[1]).collect();
                self.pick(&codes).into()
            }
            "date" => self.pick(&DATES).into(),
            "period" => self.pick(&["P5Y", "P18M", "P90D", "Indefinido"]).into(),
            "language" => self.pick(&["es", "ca", "ca-ES", "eu", "ast"]).into(),
            "dir3" => self.pick(&["A01999901", "EA9999999"]).into(),
            "integer" => self.rng.u8(..).to_string().into(),
            _ => self.text().into(),
        };
        match self.rng.u8(0..12) {
            0 if row[1] == "text" => statement["language"] = self.pick(&["es", "ca-ES"]).into(),
            1 => statement["internal"] = true.into(),
            2 | 3 if row[1] == "text" => {
                statement["parts"] = json!([{ "element": self.pick(&QUALIFIERS), "value": self.text() }])
            }
            _ => {}
        }
        statement
    }

    fn text(&mut self) -> String {
        self.count += 1;
        let text = self.pick(&TEXTS);
        format!("mk{}k {text}", self.count)
    }

    fn pick(&mut self, choices: &[&'static str]) -> &'static str {
        choices[self.rng.usize(..choices.len())]
    }
}
