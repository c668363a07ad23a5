//! Builds the frontend with Trunk, and tells the crate where it and the shipped database are.
//!
//! `FEC_FRONTEND_DIR` names a frontend that is already built, and skips Trunk.

use std::{
    env,
    ffi::OsString,
    fs,
    path::{Path, PathBuf},
    process::{Command, ExitCode},
};

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const WASM: &str = "wasm32-unknown-unknown";

/// What the frontend is made from, relative to the workspace.
const FRONTEND_SOURCES: [&str; 6] =
    ["frontend", "assets", "shared", "Trunk.toml", "Cargo.toml", "Cargo.lock"];

/// Environment variables that the outer cargo sets for the native build. They would be wrong for the WASM build.
const NATIVE_SETTINGS: [&str; 7] = [
    "CARGO",
    "CARGO_BUILD_TARGET",
    "CARGO_ENCODED_RUSTFLAGS",
    "CLIPPY_ARGS",
    "NO_COLOR",
    "RUSTC_WORKSPACE_WRAPPER",
    "RUSTFLAGS",
];

fn main() -> ExitCode {
    match build() {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{error}");
            ExitCode::FAILURE
        }
    }
}

fn build() -> Result<()> {
    let package = PathBuf::from(env::var("CARGO_MANIFEST_DIR")?);
    let root = package.parent().ok_or("the server crate must lie in its workspace")?;
    let out = PathBuf::from(env::var("OUT_DIR")?);

    // Without the shipped file the binary still builds, so that `precompute` can make one.
    println!("cargo::rerun-if-changed=../data");
    let mut shipped = root.join("data/fec-explorer.sqlite");
    if !shipped.is_file() {
        println!("cargo::warning=data/fec-explorer.sqlite is missing: no results are built in");
        shipped = out.join("nothing-shipped");
        fs::write(&shipped, [])?;
    }
    println!("cargo::rustc-env=SHIPPED_DATABASE={}", shipped.display());

    println!("cargo::rerun-if-env-changed=FEC_FRONTEND_DIR");
    let frontend = match env::var_os("FEC_FRONTEND_DIR") {
        Some(folder) => {
            let folder = root.join(folder);
            if !folder.is_dir() {
                return Err(format!(
                    "FEC_FRONTEND_DIR is {}, which is no folder: name a built page, or unset it",
                    folder.display()
                )
                .into());
            }
            println!("cargo::rerun-if-changed={}", folder.display());
            folder
        }
        None => build_frontend(root, &out)?,
    };
    println!("cargo::rustc-env=BUILT_FRONTEND={}", frontend.display());
    Ok(())
}

fn build_frontend(root: &Path, out: &Path) -> Result<PathBuf> {
    for source in FRONTEND_SOURCES {
        println!("cargo::rerun-if-changed=../{source}");
    }
    let path = tool_path(root)?;
    // The outer cargo holds the lock on its own target folder, so the frontend has another, shared by all profiles.
    let target = out.ancestors().nth(4).unwrap_or(out).join("frontend");
    let dist = out.join("dist");
    let run = |command: &mut Command| -> Result<()> {
        for name in env::vars_os().filter_map(|(name, _)| name.into_string().ok()) {
            if name.starts_with("CARGO_CFG_") || NATIVE_SETTINGS.contains(&name.as_str()) {
                command.env_remove(name);
            }
        }
        command.current_dir(root).env("PATH", &path).env("CARGO_TARGET_DIR", &target);
        let status = command.stdout(std::io::stderr()).status()?;
        let program = command.get_program().display();
        status.success().then_some(()).ok_or(format!("{program} failed: see above").into())
    };
    // With `--offline` Trunk downloads neither tools nor crates, so the crates are fetched first. The fetch for WASM
    // adds the standard library's crates, if that is built from source.
    run(Command::new("cargo").args(["fetch", "--locked"]))?;
    run(Command::new("cargo").args(["fetch", "--locked", "--target", WASM]))?;
    run(Command::new("trunk").args(["build", "--release", "--offline", "--dist"]).arg(&dist))?;
    precompress(&dist)?;
    Ok(dist)
}

/// Writes a Brotli copy (`.br`) beside each file, at a quality that would be too slow for a request. A debug build uses
/// a lower quality to save time.
fn precompress(dist: &Path) -> Result<()> {
    let quality = if env::var("PROFILE")? == "release" { 11 } else { 5 };
    let params = brotli::enc::BrotliEncoderParams { quality, ..Default::default() };
    for file in fs::read_dir(dist)?.collect::<std::io::Result<Vec<_>>>()? {
        let path = file.path();
        if path.is_file() && path.extension().is_some_and(|kind| kind != "br") {
            let mut packed = Vec::new();
            brotli::BrotliCompress(&mut fs::File::open(&path)?, &mut packed, &params)?;
            fs::write(format!("{}.br", path.display()), packed)?;
        }
    }
    Ok(())
}

/// A `PATH` that has every tool, or an error with the commands that install those missing.
fn tool_path(root: &Path) -> Result<OsString> {
    let cache = env::var_os("XDG_CACHE_HOME").filter(|folder| !folder.is_empty());
    let cache = cache.map(PathBuf::from).or_else(|| Some(env::home_dir()?.join(".cache")));
    let tools = cache.unwrap_or_default().join("fec-explorer/tools");
    let mut folders = vec![tools.join("bin")];
    folders.extend(env::split_paths(&env::var_os("PATH").unwrap_or_default()));

    let mut missing = Vec::new();
    if !has_wasm_target()? {
        match tools.join("debian/cargo").is_file() {
            true => folders.insert(0, tools.join("debian")),
            false => missing.push(format!("rustup target add {WASM}")),
        }
    }
    let path = env::join_paths(folders)?;
    let version_of = |tool| printed(Command::new(tool).env("PATH", &path).arg("--version"));
    if version_of("trunk").is_none() {
        missing.push("cargo install --locked trunk@0.21.14".into());
    }
    let bindgen = bindgen_version(root)?;
    if version_of("wasm-bindgen").is_none_or(|line| line.split(' ').nth(1) != Some(&bindgen)) {
        missing.push(format!("cargo install wasm-bindgen-cli@{bindgen} --bin wasm-bindgen"));
    }
    if missing.is_empty() {
        return Ok(path);
    }
    Err(format!(
        "FEC Explorer's page is built with tools that are missing. Install them with\n\n    \
         bash \"{}\"\n\nor by hand with\n\n    {}\n",
        root.join("scripts/setup").display(),
        missing.join("\n    ")
    )
    .into())
}

fn has_wasm_target() -> Result<bool> {
    let mut rustc = Command::new(env::var("RUSTC")?);
    let folder = printed(rustc.args(["--print", "target-libdir", "--target", WASM]));
    Ok(folder.is_some_and(|folder| fs::read_dir(folder).is_ok_and(|files| files.count() > 0)))
}

/// The version of the wasm-bindgen library, which the tool must match exactly.
fn bindgen_version(root: &Path) -> Result<String> {
    let lock = fs::read_to_string(root.join("Cargo.lock"))?;
    let entry = lock.lines().skip_while(|line| *line != r#"name = "wasm-bindgen""#).nth(1);
    let version = entry.and_then(|line| line.split('"').nth(1));
    Ok(version.ok_or("Cargo.lock has no wasm-bindgen: restore it from git")?.into())
}

/// What a command prints, if it runs and succeeds.
fn printed(command: &mut Command) -> Option<String> {
    let output = command.env_remove("NO_COLOR").output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}
