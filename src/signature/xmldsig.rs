//! XML signatures with references inside the document, in any order of transforms.

use bergshamra_c14n::{C14nMode, canonicalize_doc};
use bergshamra_xml::NodeSet;
use uppsala::{Document, NodeId};

use super::{Failure, Signer, Verdict, base64, broken, key, unchecked};
use crate::bytes::Algorithm;
use crate::limits;
use crate::model::date::Date;

const DSIG: &str = "http://www.w3.org/2000/09/xmldsig#";

pub fn parse(xml: &str) -> Result<Document<'_>, Failure> {
    let parser = uppsala::Parser::new().with_forbid_dtd(true).with_max_depth(limits::DEPTH as u32);
    parser.parse(xml).or_else(|error| unchecked(format!("the signed XML cannot be read: {error}")))
}

pub fn name<'a>(document: &'a Document, node: NodeId) -> &'a str {
    document.element(node).map_or("", |element| &element.name.local_name)
}

/// The elements under `node` with this local name, in document order.
pub fn named<'a>(document: &'a Document, node: NodeId, wanted: &'a str) -> impl Iterator<Item = NodeId> + 'a {
    document.descendants(node).into_iter().filter(move |node| name(document, *node) == wanted)
}

/// The signatures under `node`, without countersignatures.
pub fn signatures(document: &Document, node: NodeId) -> Vec<NodeId> {
    let is_signature =
        |node: &NodeId| document.element(*node).is_some_and(|element| element.matches_name_ns(DSIG, "Signature"));
    document
        .descendants(node)
        .into_iter()
        .filter(|node| is_signature(node) && !document.ancestors(*node).iter().any(is_signature))
        .collect()
}

pub fn canonical(document: &Document, node: NodeId, mode: C14nMode) -> Result<Vec<u8>, Failure> {
    write_canonical(document, &NodeSet::tree_without_comments(node, document), mode, &[])
}

fn write_canonical(
    document: &Document,
    nodes: &NodeSet,
    mode: C14nMode,
    prefixes: &[&str],
) -> Result<Vec<u8>, Failure> {
    canonicalize_doc(document, mode, Some(nodes), prefixes)
        .or_else(|error| unchecked(format!("it cannot be canonicalised: {error}")))
}

/// Verifies every signature in an XML text.
pub fn verify_all(xml: &str) -> Verdict {
    let document = parse(xml)?;
    let verdicts =
        signatures(&document, document.root()).into_iter().map(|signature| verify(&document, signature, None));
    let signers = verdicts.map(|verdict| verdict.map(|signed| signed.signer)).collect::<Result<Vec<_>, _>>()?;
    if signers.is_empty() { unchecked("no XML signature was found in it") } else { Ok(signers) }
}

/// What the XML signatures in a text sign.
pub struct Coverage {
    /// Whether they cover the whole text.
    pub is_whole: bool,
    /// The SHA-256 of each thing that they cover and that is in base64.
    pub encoded: Vec<Vec<u8>>,
}

/// None unless the text is XML with a signature in it.
pub fn signs(xml: &str) -> Option<Coverage> {
    let document = parse(xml).ok()?;
    let found = Some(signatures(&document, document.root())).filter(|found| !found.is_empty())?;
    let sound = found.into_iter().filter_map(|signature| verify(&document, signature, None).ok());
    let covered: Vec<_> = sound.flat_map(|signed| signed.covered).collect();
    let encoded = covered.iter().filter_map(|node| base64(&document.text_content_deep(*node)));
    Some(Coverage {
        is_whole: covered.iter().any(|node| *node == document.root() || Some(*node) == document.document_element()),
        encoded: encoded.map(|bytes| Algorithm::Sha256.of(&bytes)).collect(),
    })
}

pub struct Signed {
    pub signer: Signer,
    /// What the references cover in the signature's own document.
    pub covered: Vec<NodeId>,
    /// What they cover in the host document.
    pub covered_in_host: Vec<NodeId>,
}

/// Verifies one signature. A reference that its own document cannot answer is looked for in `host`.
pub fn verify(document: &Document, signature: NodeId, host: Option<&Document>) -> Result<Signed, Failure> {
    let child = |node, wanted| {
        document
            .first_child_element_by_name_ns(node, DSIG, wanted)
            .ok_or_else(|| Failure::Broken(format!("it has no {wanted}")))
    };
    let algorithm_of = |node| document.get_attribute(node, "Algorithm").unwrap_or_default();
    let digest_of = |node| {
        Algorithm::named(algorithm_of(node))
            .ok_or_else(|| Failure::Unchecked(format!("{} is not supported", algorithm_of(node))))
    };
    let bytes_of = |node| {
        base64(&document.text_content_deep(node))
            .ok_or_else(|| Failure::Broken(format!("its {} is not base64", name(document, node))))
    };

    let info = child(signature, "SignedInfo")?;
    let (mut covered, mut covered_in_host, mut outside) = (Vec::new(), Vec::new(), None);
    for reference in document.child_elements_by_name_ns(info, DSIG, "Reference") {
        let uri = document.get_attribute(reference, "URI");
        let Some(uri) = uri.filter(|uri| uri.is_empty() || uri.starts_with('#')) else {
            outside = Some("it signs something outside the file, which is never fetched");
            continue;
        };
        let (holder, target, list) = match (resolve(document, uri), host) {
            (Err(_), Some(host)) => (host, resolve(host, uri)?, &mut covered_in_host),
            (found, _) => (document, found?, &mut covered),
        };
        let bytes =
            transform(document, reference, holder, target, std::ptr::eq(holder, document).then_some(signature))?;
        if digest_of(child(reference, "DigestMethod")?)?.of(&bytes) != bytes_of(child(reference, "DigestValue")?)? {
            let what = if uri.is_empty() { "the document" } else { name(holder, target) };
            return broken(format!("the digest of {what} does not match: it changed after signing"));
        }
        list.push(target);
    }

    let method = child(info, "CanonicalizationMethod")?;
    let mode = C14nMode::from_uri(algorithm_of(method))
        .ok_or_else(|| Failure::Unchecked(format!("{} is not supported", algorithm_of(method))))?;
    let signed =
        write_canonical(document, &NodeSet::tree_with_comments(info, document), mode, &prefix_list(document, method))?;
    let algorithm = digest_of(child(info, "SignatureMethod")?)?;
    let certificates: Vec<_> = named(document, signature, "X509Certificate").map(bytes_of).collect::<Result<_, _>>()?;
    let value = bytes_of(child(signature, "SignatureValue")?)?;
    let mut signer = key::verify(certificates.iter().map(Vec::as_slice), algorithm, &algorithm.of(&signed), &value)?;
    let first = |wanted| named(document, signature, wanted).next();
    let time = first("SigningTime").and_then(|time| Date::parse(document.text_content_deep(time).trim()).ok());
    signer.time = time.and_then(|time| time.instant());
    signer.set_profile(first("SignaturePolicyId").is_some(), first("SignatureTimeStamp").is_some());
    outside.map_or(Ok(Signed { signer, covered, covered_in_host }), unchecked)
}

/// The one element with that id. Two would let a forger choose which is verified and which is read.
fn resolve(document: &Document, uri: &str) -> Result<NodeId, Failure> {
    let Some(id) = uri.strip_prefix('#').filter(|id| *id != "xpointer(/)") else { return Ok(document.root()) };
    let id = id.strip_prefix("xpointer(id(").map_or(id, |id| id.trim_matches(['\'', '"', ')']));
    let has_id = |node: &NodeId| ["Id", "ID", "id"].iter().any(|name| document.get_attribute(*node, name) == Some(id));
    match document.descendants(document.root()).into_iter().filter(has_id).collect::<Vec<_>>()[..] {
        [only] => Ok(only),
        ref found => broken(format!("its reference {uri} names {} elements", found.len())),
    }
}

fn prefix_list<'a>(document: &'a Document, method: NodeId) -> Vec<&'a str> {
    let lists =
        named(document, method, "InclusiveNamespaces").filter_map(|node| document.get_attribute(node, "PrefixList"));
    lists.flat_map(str::split_whitespace).collect()
}

/// The bytes a reference digests. InSide canonicalises first and filters afterwards; since the filters
/// only remove signatures, applying them all before one canonicalisation gives the same bytes.
fn transform(
    document: &Document,
    reference: NodeId,
    holder: &Document,
    target: NodeId,
    own: Option<NodeId>,
) -> Result<Vec<u8>, Failure> {
    let (mut mode, mut prefixes, mut removed) = (C14nMode::Inclusive, Vec::new(), Vec::new());
    for step in named(document, reference, "Transform") {
        let algorithm = document.get_attribute(step, "Algorithm").unwrap_or_default();
        let expression: String = document.text_content_deep(step).split_whitespace().collect();
        let removes_signatures =
            match named(document, step, "XPath").next().and_then(|path| document.get_attribute(path, "Filter")) {
                None => selects_signatures(&expression, "not(ancestor-or-self::", ")"),
                Some(filter) => {
                    filter == "subtract"
                        && ["/descendant::", "//"].iter().any(|axis| selects_signatures(&expression, axis, ""))
                }
            };
        if let Some(found) = C14nMode::from_uri(algorithm) {
            (mode, prefixes) = (found, prefix_list(document, step));
        } else if algorithm.ends_with("#enveloped-signature") {
            removed.extend(own);
        } else if algorithm.ends_with("#base64") {
            return base64(&holder.text_content_deep(target))
                .ok_or(Failure::Broken("what it signs is not base64".into()));
        } else if removes_signatures {
            removed.extend(signatures(holder, holder.root()));
        } else {
            return unchecked(format!("the transform {algorithm} {expression} is not supported"));
        }
    }
    let whole = if target == holder.root() {
        NodeSet::all_without_comments(holder)
    } else {
        NodeSet::tree_without_comments(target, holder)
    };
    let nodes = removed
        .into_iter()
        .fold(whole, |nodes, signature| nodes.subtract(&NodeSet::tree_with_comments(signature, holder)));
    write_canonical(holder, &nodes, mode, &prefixes)
}

/// Whether the expression is `before`, a name test for `Signature` with any prefix, and `after`.
fn selects_signatures(expression: &str, before: &str, after: &str) -> bool {
    let test = expression.strip_prefix(before).and_then(|rest| rest.strip_suffix(after));
    test.and_then(|test| test.strip_suffix(":Signature")).is_some_and(crate::xml::is_ncname)
}
