//! A small picture of what a record is linked to in RiC-O.

use maud::{Markup, html};
use oxrdf::{NamedNode, NamedOrBlankNode, Term};

use super::{Viewer, link_to, linked};
use crate::formats::rico::iris::Names;
use crate::service::Resource;

const MOST: usize = 14;
const FOR_EACH_RELATION: usize = 4;
/// In the units of the picture.
const ROW: usize = 54;
const BOX: usize = 230;
const WIDTH: usize = 800;

struct Neighbour {
    relation: String,
    label: String,
    address: String,
}

fn cut(text: &str, most: usize) -> String {
    if text.chars().count() > most { text.chars().take(most - 1).chain(['…']).collect() } else { text.to_owned() }
}

/// The other resources of this archive that it links to or that hold it, the holders first.
fn neighbours(viewer: &Viewer, resource: &Resource) -> Vec<Neighbour> {
    let (names, own, mut found) = (Names::fixed(), format!("{}/", resource.iri.as_str()), Vec::<Neighbour>::new());
    let is_other = |node: &NamedNode| node.as_str().starts_with(&resource.base_iri) && !node.as_str().starts_with(&own);
    let (inward, outward): (Vec<_>, Vec<_>) =
        resource.triples.iter().partition(|triple| triple.object == resource.iri.clone().into());
    for triple in inward.into_iter().chain(outward) {
        let (NamedOrBlankNode::NamedNode(subject), Term::NamedNode(object)) = (&triple.subject, &triple.object) else {
            continue;
        };
        let name = names.term(triple.predicate.as_str());
        let (other, relation) = match (*subject == resource.iri, *object == resource.iri) {
            (true, false) => (object, format!("{name} →")),
            (false, true) => (subject, format!("← {name}")),
            _ => continue,
        };
        let Some(address) = link_to(other.as_str(), &resource.base_iri).filter(|_| is_other(other)) else { continue };
        let is_new = found.iter().all(|known| known.address != address);
        if is_new
            && found.len() < MOST
            && found.iter().filter(|known| known.relation == relation).count() < FOR_EACH_RELATION
        {
            found.push(Neighbour { relation, label: linked::label(resource, &names, other, viewer.language), address });
        }
    }
    found
}

pub fn card(viewer: &Viewer, resource: &Resource, name: &str) -> Markup {
    let (found, title) = (neighbours(viewer, resource), viewer.say("Its neighbours in RiC-O", "Sus vecinos en RiC-O"));
    let rows = found.len().div_ceil(2);
    let (middle, centre) = (rows * ROW / 2, (WIDTH - BOX) / 2);
    let node = |index: usize, neighbour: &Neighbour| {
        let (is_left, y) = (index < rows, index % rows * ROW + ROW / 2);
        let (x, from, to) = if is_left { (1, centre, BOX) } else { (WIDTH - BOX - 1, centre + BOX, WIDTH - BOX) };
        let bend = usize::midpoint(from, to);
        html! {
            path d={ "M" (from) " " (middle) "C" (bend) " " (middle) " " (bend) " " (y) " " (to) " " (y) } {}
            a href=(neighbour.address) {
                rect x=(x) y=(y - 22) width=(BOX) height="44" rx="6" {}
                text.relation x=(x + 10) y=(y - 5) { (cut(&neighbour.relation, 36)) " " }
                text x=(x + 10) y=(y + 13) { (cut(&neighbour.label, 28)) }
            }
        }
    };
    html! { @if !found.is_empty() { section.card {
        h2 { (title) }
        div.scroll { svg.neighbours viewBox={ "0 0 " (WIDTH) " " (rows * ROW) } role="group" aria-label=(title) {
            @for (index, neighbour) in found.iter().enumerate() { (node(index, neighbour)) }
            g.centre {
                rect x=(centre) y=(middle - 22) width=(BOX) height="44" rx="6" {}
                text x=(WIDTH / 2) y=(middle + 5) text-anchor="middle" { (cut(name, 27)) }
            }
        } }
    } } }
}
