//! @rchivA's service for descriptions, and its format.

use pasarela::{Error, Format};

use super::Sender;
use super::mock::{Answer, Mock, Sandbox, outline};
use crate::support::{convert, error_codes, input, setting, try_convert};

const CREATED: &str = "<n:WANARC_CrearSolicitudResponse xmlns:n='http://webService.archiva.sadiel.com'>\
    <WANARC_CrearSolicitudReturn>512</WANARC_CrearSolicitudReturn></n:WANARC_CrearSolicitudResponse>";

fn aid(dates: [&str; 2]) -> String {
    let file = |(number, dates): (usize, &&str)| {
        format!(
            "<c level='file'><did><unitid>L/{number}</unitid><unittitle>Licencia {number} &amp; anexos</unittitle>\
             <unitdate normal='{dates}'>{dates}</unitdate><container>Caja {number}</container></did>\
             <scopecontent><p>Obras</p></scopecontent></c>"
        )
    };
    let files: String = dates.iter().enumerate().map(file).collect();
    format!(
        "<ead><archdesc level='series'><did><unittitle>Licencias</unittitle></did><dsc>{files}</dsc></archdesc></ead>"
    )
}

fn request() -> String {
    convert(&input(aid(["1990/1992", "2001-03-04"])), Format::ArchivaWanarc).text()
}

#[test]
fn a_finding_aid_becomes_a_request_with_the_wsdls_fields() {
    let lines = outline(&request().replace("&amp;", "y"));
    let filled: Vec<_> = lines.iter().filter(|line| line.contains('=')).map(|line| line.trim()).collect();
    let expected = "idIngSisExt=7|idNivelDescripcion=16|ISADGAlcanceContenido=Obras|descripcion=Licencia 0 y anexos|\
        diddocumentoexterno=L/0|fFin=1992|fInicio=1990|unidadInstalacion=1|diddocumentoexterno=L/1|fInicio=04/03/2001|\
        unidadInstalacion=2";
    for field in expected.split('|') {
        assert!(filled.contains(&format!("{{}}{field}").as_str()), "{field} is not in {filled:#?}");
    }
    assert_eq!(lines[3], "  {http://webService.archiva.sadiel.com}WANARC_CrearSolicitud");
    let parts: Vec<_> = lines.iter().filter_map(|line| line.strip_prefix("   {}")).collect();
    assert_eq!(parts, ["idIngSisExt=7", "ingreso", "documentos"]);
    assert_eq!(convert(&input(request()), Format::ArchivaWanarc).text(), request());
}

#[test]
fn errors_022_to_024_are_foreseen() {
    let planted = [
        (">1992<", ">1980<", "archiva.022"),
        ("\">2</unidadInstalacion", "\">4</unidadInstalacion", "archiva.022"),
        (">7<", ">0<", "archiva.022"),
        (">16<", ">12<", "archiva.022"),
        (">7<", "><", "archiva.023"),
        (">1990<", "><", "archiva.023"),
        (">L/1<", "><", "archiva.023"),
        (">04/03/2001<", ">31/02/2001<", "archiva.024"),
        (">7<", ">siete<", "archiva.024"),
    ];
    for (old, new, code) in planted {
        assert!(request().contains(old), "{old}");
        match try_convert(&input(request().replace(old, new)), Format::ArchivaWanarc, &setting(&[])) {
            Err(Error::Refused(report)) => assert_eq!(error_codes(&report), [code], "{new}"),
            _ => panic!("{old} as {new} was not refused"),
        }
    }
}

#[test]
fn a_state_is_read_through_its_multirefs() {
    let state = |state: &str, number: &str| {
        format!(
            "<n:WANARC_EstadoSolicitudResponse xmlns:n='urn:n'><WANARC_EstadoSolicitudReturn href='#a'/></n:WANARC_EstadoSolicitudResponse>\
             <multiRef id='a'><estado>{state}</estado><listIdExternosDoc href='#b'/>{number}</multiRef>\
             <multiRef id='b'><multiRef>L/0</multiRef><multiRef>L/1</multiRef></multiRef>"
        )
    };
    let replies = [
        (state("Solicitado", "<numReg xsi:nil='true'/>"), "waiting: solicitud 512: Solicitado, with 2 unit(s)\n"),
        (
            state("Registrado", "<numReg>4/2024</numReg>"),
            "accepted: solicitud 512: Registrado, with 2 unit(s); numReg 4/2024\n",
        ),
    ];
    for (reply, said) in replies {
        let mock = Mock::new(move |_| Answer::xml(200, &reply));
        assert_eq!(Sender::new().run(&format!("status wanarc 512 --ingreso 7 --url {}", mock.url)).is(0).out, said);
        let call = "  {http://webService.archiva.sadiel.com}WANARC_EstadoSolicitud";
        assert_eq!(outline(&mock.seen()[0].text())[3..], [call, "   {}idIngSistExt=7", "   {}idSolicitud=512"]);
    }
}

#[test]
fn a_number_a_fault_and_no_answer_are_told_apart() {
    let fault =
        "<s:Fault><faultcode>s:Server.userException</faultcode><faultstring>022: no existe</faultstring></s:Fault>";
    let cases =
        [(200, CREATED, 0, "512\nwaiting"), (500, fault, 1, "error 022"), (200, "<otra/>", 1, "may or may not")];
    for (http, reply, status, said) in cases {
        let mock = Mock::new(move |_| Answer::xml(http, reply));
        let run = Sender::new().run(&format!("send wanarc seed --set idIngSisExt=7 --url {}", mock.url)).is(status);
        assert!(run.out.contains(said) && mock.seen().len() == 1, "{}", run.out);
    }
}

#[test]
fn the_sandbox_registers_a_request() {
    let sandbox = Sandbox::start();
    let run =
        Sender::new().run(&format!("send wanarc seed --set idIngSisExt=7 --wait --url {}", sandbox.url("wanarc")));
    assert!(run.is(0).out.contains("accepted: solicitud 1: Registrado"));
    assert_eq!(sandbox.arrivals("wanarc")[0]["expediente"], crate::service::server::SEED);
}
