//! Running the binary, each test in a data folder of its own.

mod server;

use std::{
    path::PathBuf,
    process::{Command, Output},
};

use serde_json::Value;
pub use server::{Reply, Server, wait_until};
use tempfile::TempDir;

/// A working folder, with the data folder `data` in it.
pub struct Sandbox(TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn database(&self) -> PathBuf {
        self.path("data/fec-explorer.sqlite")
    }

    /// The binary with these arguments, after the shell commands of `prelude`.
    pub fn command_after(&self, prelude: &str, arguments: &str) -> Command {
        let mut command = Command::new("bash");
        command.args(["-c", &format!("{prelude}\nexec \"$@\""), "-", env!("CARGO_BIN_EXE_fec-explorer")]);
        command.args(["--data-dir", "data"]).args(arguments.split_whitespace());
        command.current_dir(self.0.path()).env_remove("RUST_LOG");
        command
    }

    pub fn command(&self, arguments: &str) -> Command {
        self.command_after("", arguments)
    }

    pub fn run(&self, arguments: &str) -> Run {
        self.command(arguments).output().unwrap().into()
    }

    pub fn json(&self, arguments: &str) -> Value {
        self.run(&format!("{arguments} --json")).json()
    }

    pub fn serve(&self) -> Server {
        Server::start(self.command("serve --port 0"))
    }
}

/// A command that has ended.
#[derive(Debug)]
pub struct Run {
    pub code: Option<i32>,
    pub out: String,
    pub err: String,
}

impl From<Output> for Run {
    fn from(output: Output) -> Self {
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self { code: output.status.code(), out: text(output.stdout), err: text(output.stderr) }
    }
}

impl Run {
    /// What it printed, given that it succeeded.
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.code, Some(0), "{self:?}");
        &self.out
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// Asserts that it refused its input, with these words.
    #[track_caller]
    pub fn assert_refused(&self, words: &[&str]) {
        assert_eq!((self.code, &*self.out), (Some(2), ""), "{self:?}");
        assert_mentions(&self.err, words);
    }
}

#[track_caller]
pub fn assert_mentions(text: &str, words: &[&str]) {
    assert!(words.iter().all(|word| text.contains(word)), "{words:?} are not all in: {text}");
}

#[track_caller]
pub fn number(object: &Value, field: &str) -> f64 {
    object[field].as_f64().unwrap_or_else(|| panic!("{field} is no number in {object}"))
}

#[track_caller]
pub fn assert_near(object: &Value, field: &str, expected: f64, tolerance: f64) {
    let found = number(object, field);
    assert!((found - expected).abs() <= tolerance, "{field} is {found}, not {expected} ± {tolerance}");
}

#[track_caller]
pub fn items(array: &Value) -> &[Value] {
    array.as_array().unwrap()
}

/// The flags that name the design of a JSON object.
pub fn design_flags(design: &Value) -> String {
    let given = ["M", "N", "T", "m", "n", "b", "t", "J"].into_iter().filter(|key| !design[key].is_null());
    let flags: String = given.map(|key| format!(" -{key} {}", design[key])).collect();
    format!("--scheme {}{flags}", design["scheme"].as_str().unwrap())
}

/// A short code that is never shipped, as its b is larger than it needs: its key, and a design's flags.
pub fn unshipped(field_bits: u32) -> (String, String) {
    let length = field_bits + 6;
    let flags = format!("--scheme mlc -N 100 -T 10 -n {length} -b {field_bits} -t 1 -J 0");
    (format!("mlc-n{length}-b{field_bits}-t1-j0"), flags)
}
