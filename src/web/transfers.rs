//! The pages of transfers.

use maud::{Markup, html};

use super::parts::{Tone, badge, select, table, tabs, text_field, tick, time};
use super::{Page, Viewer, address, catalogue, encoded, record_path};
use crate::delivery::{Protocol, codes};
use crate::service::{KnownDestination, Summary, Transfer, Transfers};
use crate::store::{TransferFilter, TransferState};

pub struct Overview {
    /// The record to offer for sending.
    pub send: String,
    /// What has just been queued, was queued before, and was skipped.
    pub queued: Option<[u64; 3]>,
    pub destinations: Vec<KnownDestination>,
    pub series: Vec<Summary>,
    pub transfers: Transfers,
    pub filter: TransferFilter,
}

pub fn path(id: &str) -> String {
    format!("/ui/transfers/{}", encoded(id))
}

/// The tone, the name and the meaning of a state.
fn words(viewer: &Viewer, state: TransferState) -> (Tone, &'static str, &'static str) {
    let (tone, english, spanish) = match state {
        TransferState::Queued => (Tone::Plain, ["queued", "It is waiting its turn."], ["en cola", "Espera su turno."]),
        TransferState::Sending => (Tone::Warn, ["sending", "It is on its way."], ["enviando", "Está en camino."]),
        TransferState::Waiting => (
            Tone::Warn,
            ["waiting", "The archive has it, and has not decided."],
            ["en espera", "El archivo lo tiene y aún no ha decidido."],
        ),
        TransferState::Accepted => {
            (Tone::Good, ["accepted", "The archive has taken it in."], ["aceptada", "El archivo lo ha ingresado."])
        }
        TransferState::Failed => {
            (Tone::Bad, ["failed", "It has not been taken in."], ["fallida", "No se ha ingresado."])
        }
        TransferState::Released => (
            Tone::Good,
            ["released", "The archive has it, and its content has been removed from here."],
            ["liberada", "Lo tiene el archivo y su contenido se ha borrado de aquí."],
        ),
    };
    (tone, viewer.say(english[0], spanish[0]), viewer.say(english[1], spanish[1]))
}

/// The reason, by the meaning of the archive's code if it has one.
fn reason(viewer: &Viewer, transfer: &Transfer) -> Markup {
    let code = transfer.reason.split_once("(error ").and_then(|(_, rest)| rest.split_once(':')).map(|(code, _)| code);
    match code.and_then(|code| Some((code, codes::meaning(code, viewer.language)?))) {
        Some((code, meaning)) => html! { (meaning) " (" (code) ")" },
        None => viewer.phrase(&transfer.reason),
    }
}

fn follow(viewer: &Viewer) -> Markup {
    html! { label.tick { input #follow type="checkbox" checked; (viewer.say("Keep this up to date", "Actualizar automáticamente")) } }
}

fn queueing(viewer: &Viewer, overview: &Overview) -> Markup {
    let destinations = overview.destinations.iter().map(|known| (&known.name, &known.name));
    let fields = html! { div.row {
        div.field.wide {
            label for="record" { (viewer.say("Serie or expediente (code or id)", "Serie o expediente (código o id)")) }
            input #record name="record" list="series" value=(overview.send) required;
            datalist #series { @for serie in &overview.series { option value=(serie.id) { (catalogue::name(serie)) } } }
        }
        (select("destination", viewer.say("Archive", "Archivo"), destinations, ""))
        button.primary { (viewer.say("Queue it", "Poner en cola")) }
    } };
    html! { section.card {
        h2 { (viewer.say("New transfer", "Nueva transferencia")) }
        @if overview.destinations.is_empty() {
            p { (viewer.say("No archive is set up. Whoever runs this service names them in ", "No hay ningún archivo configurado. Quien administra el servicio los indica en ")) code { "PASARELA_DESTINATIONS" } "." }
        } @else {
            (viewer.form("/ui/transfers", fields))
            small { (viewer.say("Of a serie, every closed expediente is sent, once.", "De una serie se envía cada expediente cerrado, una sola vez.")) }
        }
    } }
}

pub fn overview(viewer: &Viewer, overview: &Overview) -> Page {
    let (title, Overview { transfers, filter, .. }) = (viewer.say("Transfers", "Transferencias"), overview);
    let count = |states: &[TransferState]| states.iter().filter_map(|state| transfers.totals.get(state)).sum::<i64>();
    let (all, live) = (count(&TransferState::ALL), count(&TransferState::ALL[..3]));
    let link = |state: Option<TransferState>, cursor: &str| {
        let [batch, record] = [&filter.batch, &filter.record].map(|value| value.as_deref().unwrap_or_default());
        address(
            "/ui/transfers",
            &[
                ("batch", batch),
                ("record", record),
                ("state", state.map_or("", TransferState::name)),
                ("cursor", cursor),
            ],
        )
    };
    let states =
        [None].into_iter().chain(TransferState::ALL.into_iter().filter(|state| count(&[*state]) > 0).map(Some));
    let filters = states.map(|state| {
        let (name, count) =
            state.map_or((viewer.say("All", "Todas"), all), |state| (words(viewer, state).1, count(&[state])));
        (link(state, ""), html! { (name) " " strong { (count) } }, state == filter.state)
    });
    let rows = html! { @for transfer in &transfers.items { tr {
        td { a href=(path(&transfer.id)) { (transfer.record) } }
        td { (transfer.destination) }
        @let (tone, name, _) = words(viewer, transfer.state);
        td { (badge(tone, name)) small { (reason(viewer, transfer)) } }
        td { (time(&transfer.updated)) }
    } } };
    let headings = [
        "Expediente",
        viewer.say("Archive", "Archivo"),
        viewer.say("State", "Estado"),
        viewer.say("Last change", "Último cambio"),
    ];
    let body = html! {
        h1 { (title) }
        @if let Some([queued, already, skipped]) = overview.queued { p.notice {
            (viewer.say("Queued: ", "Puestos en cola: ")) strong { (queued) } ". "
            (viewer.say("Queued before: ", "Ya lo estaban: ")) strong { (already) } ". "
            (viewer.say("Still open, so left out: ", "Aún abiertos, no se envían: ")) strong { (skipped) } "."
        } }
        (queueing(viewer, overview))
        section.card {
            div.row.middle {
                h2 { (viewer.say("Progress", "Avance")) }
                @if live > 0 { (follow(viewer)) }
                @if filter.batch.is_some() { a href="/ui/transfers" { (viewer.say("See all transfers", "Ver todas las transferencias")) } }
            }
            div #standing data-live[live > 0] {
                @if all == 0 { p { (viewer.say("Nothing has been sent yet.", "Todavía no se ha enviado nada.")) } } @else {
                    label for="progress" { (viewer.say("Finished: ", "Terminadas: ")) (all - live) " / " (all) }
                    progress.whole #progress max=(all) value=(all - live) {}
                    (tabs(headings[2], filters))
                    (table(title, &headings, rows))
                    @if let Some(next) = &transfers.next { a.button href=(link(filter.state, next)) { (viewer.say("Next", "Siguientes")) } }
                }
            }
        }
    };
    Page::new(title, body)
}

pub fn one(viewer: &Viewer, transfer: &Transfer, protocol: Option<Protocol>) -> Page {
    let title = format!("{} → {}", transfer.record, transfer.destination);
    let (here, (tone, name, meaning)) = (path(&transfer.id), words(viewer, transfer.state));
    let is_live = TransferState::ALL[..3].contains(&transfer.state);
    let retry = html! {
        @if transfer.in_doubt && protocol == Some(Protocol::Wanarc) { div.stack {
            p { (viewer.say("It may have arrived. Ask the archive, and give its answer.", "Puede haber llegado. Pregunte al archivo e indique su respuesta.")) }
            (text_field("solicitud", viewer.say("It has it, as solicitud number", "Lo tiene, con el número de solicitud"), ""))
            (tick("not_received", viewer.say("It does not have it", "No lo tiene"), false))
        } }
        button.primary { (viewer.say("Retry", "Reintentar")) }
    };
    let body = html! {
        p.trail { a href="/ui/transfers" { "‹ " (viewer.say("Transfers", "Transferencias")) } }
        h1 { (title) }
        @if is_live { div.row { (follow(viewer)) } }
        div #standing data-live[is_live] {
            section.notice.(tone.class()) {
                h2 { (badge(tone, name)) " " (meaning) }
                @if !transfer.reason.is_empty() { p { (reason(viewer, transfer)) } }
                @if !transfer.findings.is_empty() { ul { @for (finding, spanish) in transfer.findings.iter().zip(&transfer.in_spanish) {
                    li { (viewer.say(finding["message"].as_str().unwrap_or_default(), spanish)) }
                } } }
                @if transfer.state == TransferState::Failed { (viewer.form(&format!("{here}/retry"), retry)) }
            }
            section.card { dl {
                dt { "Expediente" } dd { a href=(record_path(&transfer.record)) { (transfer.record) } }
                dt { (viewer.say("Queued", "Puesta en cola")) } dd { (time(&transfer.created)) " · " (transfer.queued_by) }
                @if let Some(reference) = &transfer.reference { dt { (viewer.say("The archive's reference", "Referencia del archivo")) } dd { code { (reference) } } }
                @if let Some(sent) = transfer.package.as_ref().filter(|_| transfer.state != TransferState::Released) {
                    dt { (viewer.say("Package", "Paquete")) } dd { a href={ (here) "/package" } { (viewer.say("Download", "Descargar")) } " (" (sent.size) " bytes)" }
                }
            } }
            @if !transfer.answers.is_empty() { (answers(viewer, transfer, protocol)) }
        }
    };
    Page::new(&title, body)
}

fn answers(viewer: &Viewer, transfer: &Transfer, protocol: Option<Protocol>) -> Markup {
    let title = viewer.say("The archive's answers", "Respuestas del archivo");
    let rows = html! { @for heard in transfer.answers.iter().rev() { tr {
        td { (time(&heard.time)) }
        td { code { (heard.call) } }
        @let code = heard.code.as_deref();
        td {
            @if let Some(meaning) = code.filter(|_| protocol == Some(Protocol::Archiva)).and_then(|code| codes::meaning(code, viewer.language)) { (meaning) }
            small { (code.unwrap_or_default()) " " (heard.text) }
        }
    } } };
    let headings = [viewer.say("When", "Cuándo"), viewer.say("Call", "Llamada"), viewer.say("Answer", "Respuesta")];
    html! { section.card { h2 { (title) } (table(title, &headings, rows)) } }
}
