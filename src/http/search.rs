//! The parameters of lists.

use actix_web::HttpResponse;
use utoipa::IntoParams;

use super::query::Query;
use super::{Reply, Shared, blocking};
use crate::error::{Error, Result};
use crate::model::date::Date;
use crate::model::{Level, State};
use crate::service::Call;
use crate::store::Filter;

const MOST: usize = 500;

/// What a list can be narrowed by.
#[derive(IntoParams)]
#[into_params(parameter_in = Query)]
#[allow(dead_code)]
pub struct Search {
    /// Words that must each start a word of its values. Accents and case are ignored
    #[param(example = "molino")]
    q: Option<String>,
    /// The code or the id of a serie, or of a class above it
    series: Option<String>,
    /// A DIR3 code of its expediente
    organ: Option<String>,
    state: Option<State>,
    /// The CSV of a final documento
    csv: Option<String>,
    /// The earliest start date: a year, a month or a day
    #[param(example = "2024-01")]
    from: Option<String>,
    /// The latest start date
    until: Option<String>,
    /// Items on a page; 50 if not given
    #[param(minimum = 1, maximum = 500)]
    limit: Option<u32>,
    /// The `next` of the page before
    cursor: Option<String>,
}

pub fn date(query: &mut Query, name: &str) -> Result<Option<Date>> {
    query
        .take(name)
        .map(|text| Date::parse(&text).map_err(|cause| Error::Usage(format!("{name}: {cause}"))))
        .transpose()
}

/// The filter and the size of a page. Take the route's own parameters first.
pub fn filter(mut query: Query) -> Result<(Filter, usize)> {
    let after = query.take("cursor").map(|cursor| {
        let id =
            base64_simd::URL_SAFE_NO_PAD.decode_to_vec(cursor).ok().and_then(|bytes| String::from_utf8(bytes).ok());
        id.ok_or_else(|| Error::Usage("cursor is not the `next` of a page".into()))
    });
    let filter = Filter {
        text: query.take("q"),
        series: query.take("series"),
        organ: query.take("organ").map(|organ| organ.trim().to_ascii_uppercase()),
        state: query.named("state")?,
        csv: query.take("csv").map(|csv| csv.trim().to_owned()),
        from: date(&mut query, "from")?.map(|date| date.first_day().to_string()),
        until: date(&mut query, "until")?.map(|date| date.last_day().to_string()),
        after: after.transpose()?,
        ..Filter::default()
    };
    let limit = limit(&mut query)?;
    query.must_be_spent().map(|()| (filter, limit))
}

pub fn limit(query: &mut Query) -> Result<usize> {
    let limit =
        query.take("limit").map_or(Some(50), |limit| limit.parse().ok()).filter(|limit| (1..=MOST).contains(limit));
    limit.ok_or_else(|| Error::Usage(format!("limit is a number from 1 to {MOST}")))
}

pub async fn list(call: Call, service: &Shared, query: Query, levels: Vec<Level>) -> Reply {
    let (filter, limit) = filter(query)?;
    page(call, service, Filter { levels, ..filter }, limit).await
}

pub async fn page(call: Call, service: &Shared, filter: Filter, limit: usize) -> Reply {
    Ok(HttpResponse::Ok().json(blocking(service, move |service| service.search(&call, &filter, limit)).await?))
}
