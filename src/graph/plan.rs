//! What is done to a query before the engine sees it.
//!
//! The engine's planner has no statistics, and among patterns of one shape takes the first. So the rarest go first.

use spargebra::Query;
use spargebra::algebra::{AggregateExpression, Expression, GraphPattern, OrderExpression};
use spargebra::term::{NamedNodePattern, TermPattern, TriplePattern};

use super::Snapshot;
use crate::error::{Error, Result};

/// Counting a pattern's triples stops here.
const MANY: usize = 2000;

/// Orders the patterns, and refuses `SERVICE`.
pub fn prepare(query: &mut Query, snapshot: &Snapshot) -> Result<()> {
    let (Query::Select { pattern, .. }
    | Query::Construct { pattern, .. }
    | Query::Describe { pattern, .. }
    | Query::Ask { pattern, .. }) = query;
    in_pattern(pattern, snapshot)
}

fn size(pattern: &TriplePattern, snapshot: &Snapshot) -> Result<usize> {
    let (NamedNodePattern::NamedNode(predicate), TermPattern::Variable(_) | TermPattern::BlankNode(_)) =
        (&pattern.predicate, &pattern.subject)
    else {
        return Ok(0);
    };
    let object = match &pattern.object {
        TermPattern::NamedNode(node) => Some(snapshot.id(node.into())?),
        TermPattern::Literal(literal) => Some(snapshot.id(literal.into())?),
        _ => None,
    };
    match (snapshot.id(predicate.into())?, object) {
        (None, _) | (_, Some(None)) => Ok(0),
        (predicate, object) => snapshot.count([None, predicate, object.flatten()], MANY),
    }
}

fn in_pattern(pattern: &mut GraphPattern, snapshot: &Snapshot) -> Result<()> {
    use GraphPattern::*;
    let (patterns, expressions): (Vec<_>, Vec<_>) = match pattern {
        Service { .. } => return Err(Error::Usage("SERVICE is not allowed: this endpoint contacts no other".into())),
        Bgp { patterns } if patterns.len() > 1 => {
            let mut sized = patterns
                .drain(..)
                .map(|pattern| Ok((size(&pattern, snapshot)?, pattern)))
                .collect::<Result<Vec<_>>>()?;
            sized.sort_by_key(|(size, _)| *size);
            patterns.extend(sized.into_iter().map(|(_, pattern)| pattern));
            return Ok(());
        }
        Bgp { .. } | Path { .. } | Values { .. } => return Ok(()),
        Join { left, right } | Lateral { left, right } | Union { left, right } | Minus { left, right } => {
            (vec![left, right], vec![])
        }
        LeftJoin { left, right, expression } => (vec![left, right], expression.iter_mut().collect()),
        Filter { inner, expr: expression } | Extend { inner, expression, .. } => (vec![inner], vec![expression]),
        OrderBy { inner, expression } => (
            vec![inner],
            expression.iter_mut().map(|(OrderExpression::Asc(key) | OrderExpression::Desc(key))| key).collect(),
        ),
        Group { inner, aggregates, .. } => {
            let arguments = aggregates.iter_mut().filter_map(|(_, aggregate)| match aggregate {
                AggregateExpression::FunctionCall { expr, .. } => Some(expr),
                AggregateExpression::CountSolutions { .. } => None,
            });
            (vec![inner], arguments.collect())
        }
        Graph { inner, .. } | Project { inner, .. } | Distinct { inner } | Reduced { inner } | Slice { inner, .. } => {
            (vec![inner], vec![])
        }
    };
    patterns.into_iter().try_for_each(|pattern| in_pattern(pattern, snapshot))?;
    expressions.into_iter().try_for_each(|expression| in_expression(expression, snapshot))
}

fn in_expression(expression: &mut Expression, snapshot: &Snapshot) -> Result<()> {
    use Expression::*;
    let inner: Vec<&mut Expression> = match expression {
        Exists(pattern) => return in_pattern(pattern, snapshot),
        NamedNode(_) | Literal(_) | Variable(_) | Bound(_) => vec![],
        UnaryPlus(a) | UnaryMinus(a) | Not(a) => vec![a],
        Or(a, b)
        | And(a, b)
        | Equal(a, b)
        | SameTerm(a, b)
        | Greater(a, b)
        | GreaterOrEqual(a, b)
        | Less(a, b)
        | LessOrEqual(a, b)
        | Add(a, b)
        | Subtract(a, b)
        | Multiply(a, b)
        | Divide(a, b) => vec![a, b],
        If(a, b, c) => vec![a, b, c],
        In(a, list) => list.iter_mut().chain([&mut **a]).collect(),
        Coalesce(list) | FunctionCall(_, list) => list.iter_mut().collect(),
    };
    inner.into_iter().try_for_each(|expression| in_expression(expression, snapshot))
}
