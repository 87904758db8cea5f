//! The pages for signing in, and for a request that failed.

use maud::html;

use super::{Language, Page, Viewer, findings, phrases};
use crate::report::Finding;

pub fn sign_in(viewer: &Viewer, next: &str, was_refused: bool) -> Page {
    let title = viewer.say("Sign in", "Entrar");
    let fields = html! {
        input type="hidden" name="next" value=(next);
        div.stack {
            div.field {
                label for="key" { (viewer.say("Your key", "Su clave")) }
                input #key type="password" name="key" required autocomplete="current-password" aria-describedby="key-help";
                small #key-help { (viewer.say("Whoever runs this service gives you one.", "Se la da quien administra este servicio.")) }
            }
            button.primary { (title) }
        }
    };
    let body = html! {
        section.card.narrow {
            h1 { (title) }
            @if was_refused {
                p.notice.bad role="alert" { (viewer.say("That key or link is not in force.", "Esa clave o ese enlace no está en vigor.")) }
            }
            (viewer.form("/ui/sign-in", fields))
        }
    };
    Page::new(title, body)
}

pub fn trouble(viewer: &Viewer, status: u16, detail: &str, found: &[Finding]) -> Page {
    let title = match status {
        403 => viewer.say("Not allowed", "No permitido"),
        404 => viewer.say("Not found", "No encontrado"),
        413 => viewer.say("Too large", "Demasiado grande"),
        429 | 503 => viewer.say("The service is busy", "El servicio está ocupado"),
        500.. => viewer.say("The service failed", "El servicio ha fallado"),
        _ => viewer.say("That could not be done", "No se ha podido hacer"),
    };
    let in_spanish = phrases::in_spanish(detail).filter(|_| viewer.language == Language::Spanish);
    let body = html! {
        h1 { (title) }
        @if found.is_empty() {
            p.notice.bad role="alert" { (in_spanish.as_deref().unwrap_or(detail)) }
        } @else {
            section.card role="alert" { (findings::list(viewer, found, None)) }
        }
        @let section = viewer.here.split(['/', '?']).nth(2).filter(|name| ["convert", "crosswalks", "sparql", "transfers"].contains(name));
        a.button href={ "/ui/" (section.unwrap_or("records")) } { (viewer.say("Go back", "Volver")) }
    };
    Page::new(title, body)
}
