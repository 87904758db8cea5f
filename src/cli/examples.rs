//! The examples that end each `--help`.

pub const ALL: &str = "Examples:
  pasarela convert expediente/ --to archiva-sip -o sip.zip
  pasarela check sip.zip --for archiva-sip
  pasarela serve --demo

Exit status: 0 done; 1 the input breaks a rule of the target, or --strict; 2 bad usage or unreadable input.";

pub const CONVERT: &str = "Examples:
  pasarela convert expediente/ --to archiva-sip --metadata ExpMetadatosAdicionales.xml -o sip.zip
  pasarela convert expediente.zip --to caib --set eni:cod_clasificacion=S0001
  pasarela convert inventario.xml --to ead3 --report report.json
  pasarela convert finding-aids/ --each --to rico -o graphs/";

pub const CHECK: &str = "Examples:
  pasarela check sip.zip --for archiva-sip --lang es
  pasarela check tablas.xlsx --report incidencias.xlsx";

pub const BUILD: &str = "Example:
  pasarela build scans/ --seal seal.p12 -o sip.zip";

pub const SERVE: &str = "Examples:
  pasarela serve --demo
  pasarela serve --data /var/lib/pasarela --seal seal.p12 --destinations archives.yaml";

pub const CROSSWALK: &str = "Examples:
  pasarela crosswalk show pgdeja ead
  pasarela crosswalk export ead mine
  pasarela crosswalk diff ead@1.0.0 mine expediente/";

pub const KEYS: &str = "Example:
  pasarela keys create gestor-ayudas --role tramitador --organ A01999901";

pub const SEND: &str = "Example, with `pasarela sandbox` running:
  pasarela send archiva sip.zip --url http://127.0.0.1:8081/archiva --archive A01999900";

#[cfg(test)]
mod tests {
    use clap::Parser;

    use super::*;

    #[test]
    fn every_example_is_a_command_that_parses() {
        for help in [ALL, CONVERT, CHECK, BUILD, SERVE, CROSSWALK, KEYS, SEND] {
            let commands: Vec<_> = help.lines().filter(|line| line.starts_with("  pasarela ")).collect();
            assert!(!commands.is_empty());
            for command in commands {
                crate::cli::Cli::try_parse_from(command.split_whitespace())
                    .map(drop)
                    .unwrap_or_else(|error| panic!("{command}: {error}"));
            }
        }
    }
}
