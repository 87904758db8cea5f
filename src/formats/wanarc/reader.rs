//! A request as units, with its values in place or in `multiRef` elements.

use super::{CHANNEL, DATES, REQUEST, STANDARD};
use crate::crosswalk::{Field, Import};
use crate::error::{Error, Result};
use crate::formats::{Text, place};
use crate::model::Records;
use crate::model::date::Date;
use crate::report::Finding;
use crate::xml::Element;
use crate::xml::soap::{self, References};

pub fn read(texts: &[Text], import: &mut Import) -> Result<Records> {
    let mut records = Records::default();
    for text in texts {
        let root = text.xml(import)?;
        let call = soap::find(&root, "WANARC_CrearSolicitud")
            .ok_or_else(|| Error::input(text.source(), "it holds no WANARC_CrearSolicitud request"))?;
        let (references, source) = (References::of(&root), place(&text.source(), call));
        let field = |element: &Element, parent| {
            Field::new(element.name(), references.follow(element).text(), place(parent, element))
        };
        let members = |name| call.all(name).flat_map(|holder| references.follow(holder).elements());
        let of_request =
            call.elements().filter(|part| !part.is("ingreso") && !part.is("documentos")).chain(members("ingreso"));
        let mut shared: Vec<_> = of_request.map(|element| field(element, &source).under(REQUEST)).collect();
        let level = shared.extract_if(.., |field| field.term.eq_ignore_ascii_case("idNivelDescripcion")).next();
        if members("documentos").next().is_none() {
            return Err(Error::input(
                source,
                "the request lists no documento, which @rchivA refuses with its error 022",
            ));
        }
        for (item, source) in members("documentos").map(|item| (references.follow(item), place(&source, item))) {
            let mut unit = import.unit(STANDARD, level.clone(), &source);
            let fields: Vec<_> = item
                .elements()
                .map(|element| Field::new(element.name(), references.follow(element).text(), place(&source, element)))
                .collect();
            for date in fields.iter().filter(|field| DATES.contains(&field.term.as_str())) {
                if Date::parse(&date.value).is_ok_and(|read| read.day_first() != date.value.trim()) {
                    let finding = Finding::new("archiva.024", &[&date.term, &date.value, "aaaa, dd/mm/aaaa"]);
                    import.findings.push(finding.at(&date.source).at_most_a_warning());
                }
            }
            import.fill(STANDARD, &mut unit, fields.into_iter().chain(shared.clone()));
            shared.retain(|field| field.term.eq_ignore_ascii_case(CHANNEL));
            records.units.push(unit);
        }
    }
    Ok(records)
}
