//! Choosing a media type.

use actix_web::HttpRequest;

use super::auth::header;

/// A media type, and the other types and short names that callers ask for it by.
pub type Offer = (&'static str, &'static str);

pub const HTML: Offer = ("text/html", "application/xhtml+xml html");
pub const TURTLE: Offer = ("text/turtle", "application/x-turtle application/turtle text/n3 text/rdf+n3 turtle ttl n3");
pub const N_TRIPLES: Offer = ("application/n-triples", "text/plain ntriples nt");
pub const GRAPHS: [Offer; 4] = [
    TURTLE,
    ("application/ld+json", "application/json json-ld jsonld json"),
    ("application/rdf+xml", "application/xml xml rdf rdf+xml"),
    N_TRIPLES,
];

/// The offer that `format` names, or else the one that `Accept` likes best. The first wins a tie.
pub fn choose(request: &HttpRequest, format: Option<&str>, offers: &[Offer]) -> Option<&'static str> {
    let is_called = |offer: &Offer, name: &str| offer.0 == name || offer.1.split(' ').any(|known| known == name);
    let accept = header(request, "accept").filter(|accept| !accept.is_empty()).unwrap_or("*/*".into()).to_lowercase();
    // The most specific range that fits gives the weight.
    let liking = |offer: &Offer| {
        let fitting = accept.split(',').filter_map(|range| {
            let mut parts = range.split(';').map(str::trim);
            let name = parts.next()?;
            let weight = parts.find_map(|part| part.strip_prefix("q=")?.parse::<f32>().ok()).unwrap_or(1.0);
            let fits = [
                name == "*/*" || name == "*",
                name.strip_suffix('*').is_some_and(|kind| offer.0.starts_with(kind)),
                is_called(offer, name),
                offer.0 == name,
            ];
            Some((fits.iter().rposition(|fits| *fits)?, (weight * 1000.0) as u32))
        });
        fitting.max().map(|(fit, weight)| (weight, fit)).filter(|(weight, _)| *weight > 0)
    };
    let named = format.and_then(|format| offers.iter().find(|offer| is_called(offer, &format.to_lowercase())));
    let liked =
        || offers.iter().rev().filter_map(|offer| Some((liking(offer)?, offer))).max_by_key(|(liking, _)| *liking);
    named.or_else(|| Some(liked()?.1)).map(|offer| offer.0)
}

/// The type as a header states it.
pub fn with_charset(media_type: &str) -> String {
    if media_type.starts_with("text/") { format!("{media_type}; charset=utf-8") } else { media_type.to_owned() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn weights_and_specific_ranges_decide() {
        for (accept, expected) in [
            ("", Some("text/turtle")),
            ("*/*", Some("text/turtle")),
            ("text/html, image/gif, *; q=.2, */*; q=.2", Some("text/turtle")),
            ("*/*, Application/LD+JSON", Some("application/ld+json")),
            ("text/turtle;q=0, */*", Some("application/ld+json")),
            ("text/turtle;q=0.5, application/rdf+xml; charset=utf-8", Some("application/rdf+xml")),
            ("image/png", None),
        ] {
            let request = actix_web::test::TestRequest::default().insert_header(("accept", accept)).to_http_request();
            assert_eq!(choose(&request, None, &GRAPHS), expected, "{accept}");
        }
    }
}
