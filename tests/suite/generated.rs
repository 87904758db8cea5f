//! The files that are made from the code and the tables.

use crate::support::{assert_file, repository};

#[test]
fn no_generated_file_is_stale() {
    let files = pasarela::generated_files().unwrap();
    assert!(files.iter().any(|(path, _)| *path == "docs/coverage.md"));
    files.iter().for_each(|(path, content)| assert_file(&repository(path), content));
}
