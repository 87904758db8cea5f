//! The service, started as a process on a loopback port of its own.

mod access;
mod closing;
mod context;
mod conversions;
mod graph;
mod lifecycle;
mod limits;
mod outside;
mod portals;
mod public;
mod released;
mod search;
pub mod server;
mod storage;
mod transfers;
mod workbench;

/// Makes two tests of each function: one on SQLite, and one on the PostgreSQL that `.ci/run` starts.
macro_rules! on_both_databases {
    ($($name:ident),* $(,)?) => {
        mod sqlite {
            $(#[test]
            fn $name() {
                super::$name(&super::Site::sqlite());
            })*
        }

        mod postgres {
            $(#[test]
            #[ignore = "needs PostgreSQL at PASARELA_TEST_POSTGRES"]
            fn $name() {
                super::$name(&super::Site::postgres());
            })*
        }
    };
}
use on_both_databases;
