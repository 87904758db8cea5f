//! A unit's values, with their labels.

use indexmap::IndexMap;
use maud::{Markup, html};

use super::Viewer;
use crate::model::{Kind, Profile, Statement};
use crate::service::Viewed;

fn is_shown(statement: &&Statement) -> bool {
    statement.span.is_none() && statement.definition().is_none_or(|element| element.kind != Kind::Payload)
}

fn value(viewer: &Viewer, statement: &Statement) -> Markup {
    let code = match statement.definition().map(|element| element.kind) {
        Some(Kind::Code(list)) => Profile::code(list, &statement.value),
        _ => None,
    };
    html! {
        div.value { (code.map_or(statement.value.as_str(), |code| viewer.code(code))) }
        @if statement.parts.iter().any(|part| is_shown(&part)) { (of_profile(viewer, &statement.parts)) }
    }
}

pub fn of_profile<'a>(viewer: &Viewer, statements: impl IntoIterator<Item = &'a Statement>) -> Markup {
    let mut elements = IndexMap::<&str, Vec<_>>::new();
    for statement in statements.into_iter().filter(is_shown) {
        elements.entry(&*statement.element).or_default().push(statement);
    }
    html! { dl { @for (element, statements) in elements {
        dt { (viewer.label(element)) }
        dd { @for statement in statements { (value(viewer, statement)) } }
    } } }
}

pub fn of_standard(viewer: &Viewer, fields: &[Viewed]) -> Markup {
    html! { dl { @for field in fields {
        dt { code { (field.term) } small { (viewer.label(&field.element)) } }
        dd { div.value { (field.value) } @if !field.parts.is_empty() { (of_standard(viewer, &field.parts)) } }
    } } }
}
