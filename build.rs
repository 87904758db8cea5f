//! The folders that the binary embeds whole. A change in one must rebuild it.

fn main() {
    for folder in ["crosswalks", "migrations", "queries", "seed"] {
        println!("cargo::rerun-if-changed={folder}");
    }
}
