//! The signatures on the index of an ENI expediente, in each form that producers use.

use bergshamra_c14n::C14nMode;
use uppsala::{Document, NodeId};

use super::xmldsig::{self, named};
use super::{Cms, Failure, Verdict, base64, broken, unchecked};
use crate::bytes;

/// Verifies digests, value and coverage. `xml` is the expediente element standing on its own.
pub fn verify_index(xml: &str) -> Verdict {
    let document = xmldsig::parse(xml)?;
    let index = named(&document, document.root(), "indice").next();
    let Some((index, content)) =
        index.and_then(|index| Some((index, named(&document, index, "IndiceContenido").next()?)))
    else {
        return broken("there is no IndiceContenido");
    };
    let inline = xmldsig::signatures(&document, index).into_iter().map(|signature| {
        let signed = xmldsig::verify(&document, signature, None)?;
        if covers(&document, &signed.covered, content) { Ok(vec![signed.signer]) } else { not_covered() }
    });
    let encoded = named(&document, index, "FirmaBase64")
        .map(|node| encoded(&document, content, &document.text_content_deep(node)));
    let verdicts: Vec<_> = inline.chain(encoded).collect();
    // One broken signature spoils the index; short of that, one sound signature is enough.
    let rank = |verdict: &Verdict| match verdict {
        Err(Failure::Broken(_)) => 0,
        Ok(_) => 1,
        Err(Failure::Unchecked(_)) => 2,
    };
    verdicts.into_iter().min_by_key(rank).unwrap_or_else(|| {
        let holds =
            |name| named(&document, index, name).any(|node| !document.text_content_deep(node).trim().is_empty());
        match () {
            () if holds("ValorCSV") => unchecked("it is a CSV, which only its issuer can verify"),
            () if holds("ReferenciaFirma") => unchecked("the file holds only a reference to it"),
            () => broken("the index is not signed"),
        }
    })
}

fn not_covered() -> Verdict {
    broken("it does not cover IndiceContenido")
}

fn covers(document: &Document, covered: &[NodeId], content: NodeId) -> bool {
    covered.contains(&content) || document.ancestors(content).iter().any(|ancestor| covered.contains(ancestor))
}

/// A signature in `FirmaBase64`: CAdES, a bare XML signature, or a container with its own copy of the index.
fn encoded(document: &Document, content: NodeId, text: &str) -> Verdict {
    let mut bytes = base64(text).ok_or(Failure::Broken("FirmaBase64 is not base64".into()))?;
    // Some producers encode it more than once.
    while let Some(inner) = std::str::from_utf8(&bytes).ok().and_then(base64).filter(|inner| !inner.is_empty()) {
        bytes = inner;
    }
    let same_index = |bytes: &[u8]| {
        let text = as_text(bytes);
        xmldsig::parse(&text).is_ok_and(|copy| holds_same_index(&copy, copy.root(), document, content))
    };
    if let Some(cms) = Cms::parse(&bytes) {
        let Some(attached) = &cms.content else { return detached(&cms, document, content) };
        let signers = cms.verify(|algorithm| vec![algorithm.of(attached)])?;
        return if same_index(attached) { Ok(signers) } else { not_covered() };
    }
    let text = as_text(&bytes);
    let container = xmldsig::parse(&text).or_else(|_| broken("FirmaBase64 holds neither CAdES nor XAdES"))?;
    let Some(signature) = xmldsig::signatures(&container, container.root()).into_iter().next() else {
        return broken("FirmaBase64 holds XML with no signature");
    };
    let signed = xmldsig::verify(&container, signature, Some(document))?;
    let has_copy = signed.covered.iter().any(|node| {
        holds_same_index(&container, *node, document, content)
            || base64(&container.text_content_deep(*node)).is_some_and(|bytes| same_index(&bytes))
    });
    if has_copy || covers(document, &signed.covered_in_host, content) { Ok(vec![signed.signer]) } else { not_covered() }
}

/// Nothing says which bytes a detached signature covers, so a mismatch proves nothing.
fn detached(cms: &Cms, document: &Document, content: NodeId) -> Verdict {
    let mut candidates: Vec<_> = [C14nMode::Inclusive, C14nMode::Exclusive]
        .iter()
        .filter_map(|mode| xmldsig::canonical(document, content, *mode).ok())
        .collect();
    candidates.extend(document.node_source(content).map(|source| source.as_bytes().to_vec()));
    if let Err(Failure::Broken(cause)) = cms.verify(|_| Vec::new()) {
        return broken(cause);
    }
    cms.verify(|algorithm| candidates.iter().map(|bytes| algorithm.of(bytes)).collect())
        .or_else(|_| unchecked("it is a detached CAdES, and which bytes it signs could not be established"))
}

fn as_text(bytes: &[u8]) -> String {
    bytes::decode(&bytes.to_vec().into()).and_then(|decoded| decoded.text.to_text()).unwrap_or_default()
}

/// Whether `node` is or holds an index with the same entries, whatever its prefixes and layout.
fn holds_same_index(other: &Document, node: NodeId, document: &Document, content: NodeId) -> bool {
    let outline = |document: &Document, node| -> Vec<String> {
        let steps = document
            .descendants(node)
            .into_iter()
            .map(|node| document.text_content(node).map_or(xmldsig::name(document, node), str::trim));
        steps.filter(|step| !step.is_empty()).map(str::to_owned).collect()
    };
    let own = (xmldsig::name(other, node) == "IndiceContenido").then_some(node);
    own.or_else(|| named(other, node, "IndiceContenido").next())
        .is_some_and(|copy| outline(other, copy) == outline(document, content))
}
