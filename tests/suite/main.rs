//! The tests that use Pasarela from outside. They are one binary, so that it is linked once.

mod build;
mod cli;
mod crosswalks;
mod delivery;
mod generated;
mod generator;
mod mappings;
mod privacy;
mod properties;
mod readers;
mod reference;
mod refusals;
mod saved_as;
mod service;
mod signatures;
mod sip;
mod support;
mod tables;
mod writers;
