//! Terms as numbers.
//!
//! A term's number is its row in the dictionary, and then a byte. That byte is 0, or names a node that belongs to the
//! term, such as `…/n-3`. Those are most of the IRIs; so they need no row, and lie beside their owner on disk.

use oxrdf::vocab::xsd;
use oxrdf::{Literal, NamedNode, Term, TermRef};
use rusqlite::{Connection, OptionalExtension};
use spareval::ExpressionTerm;

use crate::error::Result;

pub type Id = i64;
/// The low bits of an id, which tell the nodes of one owner apart.
pub const PART: Id = 0xff;
const INSTANTIATION: &str = "instantiation";

fn part(iri: &str) -> Option<(&str, Id)> {
    let (owner, name) = iri.rsplit_once('/')?;
    let number =
        || name.strip_prefix("n-").filter(|digits| digits.starts_with(|c| matches!(c, '1'..='9')))?.parse().ok();
    Some((owner, if name == INSTANTIATION { PART } else { number().filter(|number| *number < PART)? }))
}

/// The engine compares typed literals by value, so each is kept in the spelling that the engine gives it.
pub fn canonical(term: Term) -> Term {
    match &term {
        Term::Literal(literal) if literal.language().is_none() && literal.datatype() != xsd::STRING => {
            ExpressionTerm::from(term).into()
        }
        _ => term,
    }
}

/// Writes the text that the dictionary has for the term or its owner, and gives the low bits of its id.
pub fn spell(term: TermRef, text: &mut String) -> Id {
    text.clear();
    match term {
        TermRef::NamedNode(node) => {
            let (owner, part) = part(node.as_str()).unwrap_or((node.as_str(), 0));
            text.extend(["<", owner]);
            return part;
        }
        TermRef::BlankNode(node) => text.extend(["_", node.as_str()]),
        TermRef::Literal(literal) => match literal.language() {
            Some(tag) => text.extend(["@", tag, " ", literal.value()]),
            None if literal.datatype() == xsd::STRING => text.extend(["\"", literal.value()]),
            None => {
                if let Term::Literal(typed) = canonical(term.into_owned()) {
                    text.extend(["^", typed.datatype().as_str(), " ", typed.value()]);
                }
            }
        },
    }
    0
}

pub fn hash(text: &str) -> i64 {
    (crc32fast::hash(text.as_bytes()) as i32).into()
}

/// The row of a text.
pub fn row_of(index: &Connection, text: &str) -> Result<Option<i64>> {
    let mut statement = index
        .prepare_cached("SELECT h.id FROM hashes h CROSS JOIN terms t ON t.id = h.id WHERE hash = ?1 AND text = ?2")?;
    Ok(statement.query_row((hash(text), text), |row| row.get(0)).optional()?)
}

pub fn id_of(index: &Connection, term: TermRef) -> Result<Option<Id>> {
    let mut text = String::new();
    let part = spell(term, &mut text);
    Ok(row_of(index, &text)?.map(|row| row << 8 | part))
}

pub fn term_of(index: &Connection, id: Id) -> Result<Term> {
    let mut statement = index.prepare_cached("SELECT text FROM terms WHERE id = ?1")?;
    Ok(statement.query_row([id >> 8], |row| {
        let (kind, rest) = row.get_ref(0)?.as_str()?.split_at_checked(1).unwrap_or_default();
        let marked = || rest.split_once(' ').unwrap_or_default();
        Ok(match (kind, id & PART) {
            ("<", 0) => NamedNode::new_unchecked(rest).into(),
            ("<", PART) => NamedNode::new_unchecked([rest, "/", INSTANTIATION].concat()).into(),
            ("<", part) => NamedNode::new_unchecked(format!("{rest}/n-{part}")).into(),
            ("@", _) => Literal::new_language_tagged_literal_unchecked(marked().1, marked().0).into(),
            ("^", _) => Literal::new_typed_literal(marked().1, NamedNode::new_unchecked(marked().0)).into(),
            _ => Literal::new_simple_literal(rest).into(),
        })
    })?)
}
