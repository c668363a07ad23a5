//! The part of the `wasm-bindgen` command that Trunk calls.
//!
//! The published command also builds a test runner, with a web server and a TLS client.

use anyhow::{Context, Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let mut bindgen = Bindgen::new();
    // The published command's defaults, where they are not the library's.
    bindgen.typescript(true).omit_default_module_path(false);
    let mut out_dir = None;
    for argument in std::env::args().skip(1) {
        match argument.split_once('=').filter(|_| argument.starts_with("--")).unwrap_or((&argument, "")) {
            ("--version", "") => {
                println!("wasm-bindgen {}", env!("CARGO_PKG_VERSION"));
                return Ok(());
            }
            ("--out-dir", folder) => {
                out_dir = Some(folder.to_owned());
                &mut bindgen
            }
            ("--out-name", name) => bindgen.out_name(name),
            ("--target", "web") => bindgen.web(true)?,
            ("--target", "no-modules") => bindgen.no_modules(true)?,
            ("--keep-debug", "") => bindgen.keep_debug(true),
            ("--no-demangle", "") => bindgen.demangle(false),
            ("--no-typescript", "") => bindgen.typescript(false),
            (path, _) if !path.starts_with('-') => bindgen.input_path(path),
            _ => bail!("{argument} needs the whole tool: cargo install wasm-bindgen-cli"),
        };
    }
    bindgen.generate(out_dir.context("--out-dir=FOLDER is missing")?)
}
