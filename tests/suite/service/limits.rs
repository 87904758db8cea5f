//! Callers who ask for too much, or too slowly.

use std::io::Write;

use super::server::{SEED, Site};

#[test]
fn a_caller_past_its_rate_is_refused_and_holds_up_no_other() {
    let site = Site::sqlite();
    let server = site.serve_with(&["--visitor-rate", "1", "--key-rate", "2"]);
    let refusal = |call: &dyn Fn(usize) -> super::server::Reply| {
        (0..2000).map(call).enumerate().find(|(_, reply)| reply.status == 429)
    };
    let visitor = server.with_key("");
    let (allowed, reply) = refusal(&|_| visitor.get("/v1/records")).unwrap();
    assert!(allowed >= 20 && !reply.header("retry-after").is_empty());
    visitor.get("/healthz").is(200);
    visitor.with("X-Forwarded-For", "192.0.2.7").get("/v1/records").is(200);
    let other = server.as_role("archivist", &[]);
    other.get("/v1/records").is(200);
    assert!(refusal(&|number| server.with_key(&format!("guess-{number}")).get("/v1/records")).is_some());
    assert!(refusal(&|_| server.get("/v1/records")).unwrap().0 >= 40);
    other.get("/v1/records").is(200);
}

#[test]
fn clients_that_stall_in_a_body_hold_up_no_other() {
    let site = Site::sqlite();
    let server = site.serve();
    let mut stalled: Vec<_> = (0..100).map(|_| server.begin("POST /v1/imports", 1000)).collect();
    stalled.iter_mut().for_each(|stream| stream.write_all(b"<ead>").unwrap());
    server.get(&format!("/v1/records/{SEED}")).is(200);
    server.open("Mientras tanto");
}
