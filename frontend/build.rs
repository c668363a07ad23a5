//! Leaves function names out of the WASM that users download: they are a sixth of its size.

use std::env::var;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    if var("CARGO_CFG_TARGET_ARCH").as_deref() == Ok("wasm32") && var("PROFILE").as_deref() == Ok("release") {
        println!("cargo::rustc-link-arg-bins=--strip-all");
        // wasm-bindgen needs this section, which `strip = true` would drop as well.
        println!("cargo::rustc-link-arg-bins=--keep-section=target_features");
    }
}
