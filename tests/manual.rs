//! The manual: its commands run, and the figures that it quotes are those that they print.
//!
//! - In a `sh` block, each line that calls `fec-explorer`, calls `curl` on `$API`, or writes a file with `cat` is
//!   run, and must succeed. `serve` and `precompute` only have their flags read.
//! - Each line of a `text` block right after it must be in the output. `…` stands for anything.
//! - After `<!-- figures: ARGUMENTS => FIELD FIELD; … -->`, the numbers with a point or an exponent, to the end of that
//!   paragraph, list or table, must be those fields of the commands' JSON, as rounded and in that order. A field may be a
//!   path such as `ours.gap_db`, and after `rows[]` the fields are taken from each element of the array `rows`.
//!
//! A command whose output is not quoted is stopped after a second of CPU, by when its input has been accepted.
//! `cargo test --release --test outside manual -- --ignored` runs them all to their ends.

use std::{fs, path::Path, process::Command};

use serde_json::Value;

use crate::support::{Run, Sandbox, Server, items};

const PRELUDE: &str = r#"
set -eo pipefail
fec-explorer() {
    case "${1:-serve}" in serve | precompute | --*) set -- "$@" --help ;; esac
    local status=0
    (ulimit -c 0; ulimit -S -t "$CPU_SECONDS"; exec "$BINARY" --data-dir data "$@") || status=$?
    [ "$status" = 0 ] || [ "$(kill -l "$status" 2>/dev/null)" = XCPU ] || { echo "failed: $*" >&2; exit 1; }
}
curl() { command curl --noproxy '*' --silent --show-error --fail-with-body "$@"; }
"#;

/// A reader, who follows one page in a folder of their own.
struct Reader {
    server: Server,
    sandbox: Sandbox,
    patient: bool,
}

impl Reader {
    fn new(patient: bool) -> Self {
        let sandbox = Sandbox::new();
        Self { server: sandbox.serve(), sandbox, patient }
    }

    /// What a script prints, on both streams.
    fn run(&self, script: &str, whole: bool) -> Result<String, String> {
        let mut bash = Command::new("bash");
        bash.args(["-c", &format!("{PRELUDE}{script}")]).current_dir(self.sandbox.path(""));
        bash.env("BINARY", env!("CARGO_BIN_EXE_fec-explorer")).env_remove("RUST_LOG");
        bash.env("API", format!("http://{}/api/v1", self.server.address));
        bash.env("CPU_SECONDS", if whole || self.patient { "hard" } else { "1" });
        let run = Run::from(bash.output().unwrap());
        if run.code == Some(0) { Ok(run.out + &run.err) } else { Err(format!("{script}{}", run.err)) }
    }

    /// The values of the fields that `ARGUMENTS => FIELD FIELD` names, each with its name.
    fn fields(&self, command: &str) -> Result<Vec<(String, f64)>, String> {
        let (arguments, names) = command.split_once("=>").ok_or(format!("{command} names no fields"))?;
        let printed = self.run(&format!("fec-explorer {arguments} --json 2>/dev/null\n"), true)?;
        let whole: Value = serde_json::from_str(&printed).map_err(|error| format!("{arguments}: {error}"))?;
        let (objects, names) = match names.split_once("[]") {
            Some((array, names)) => (items(&whole[array.trim()]), names),
            None => (std::slice::from_ref(&whole), names),
        };
        let value = |object: &Value, name: &str| {
            let found = object.pointer(&format!("/{}", name.replace('.', "/"))).and_then(Value::as_f64);
            found.map(|value| (name.to_owned(), value)).ok_or(format!("{arguments} has no number {name}"))
        };
        objects
            .iter()
            .flat_map(|object| names.split_whitespace().map(move |name| value(object, name)))
            .collect()
    }

    /// Follows a page. Gives how many of its examples ran, and what is untrue in it.
    fn follow(&self, page: &str) -> (usize, Vec<String>) {
        let (mut examples, mut faults) = (0, Vec::new());
        let parts: Vec<_> = page.split("```").collect();
        for (index, part) in parts.iter().enumerate() {
            let script = part.strip_prefix("sh\n").filter(|_| index % 2 == 1).map(script).unwrap_or_default();
            if !script.is_empty() {
                examples += 1;
                let next = parts.get(index + 2).filter(|_| parts[index + 1].trim().is_empty());
                let quoted = next.and_then(|block| block.strip_prefix("text\n"));
                match self.run(&script, quoted.is_some()) {
                    Ok(out) => faults.extend(missing_lines(quoted.unwrap_or_default(), &out)),
                    Err(fault) => faults.push(fault),
                }
            }
            for (commands, text) in
                part.split("<!-- figures:").skip(1).filter_map(|rest| rest.split_once("-->"))
            {
                examples += 1;
                let paragraph = text.trim_start().split("\n\n").next().unwrap_or_default();
                let values =
                    commands.split(';').map(|command| self.fields(command)).collect::<Result<Vec<_>, _>>();
                faults.extend(
                    values.map_or_else(
                        |fault| vec![fault],
                        |values| wrong_figures(paragraph, &values.concat()),
                    ),
                );
            }
        }
        (examples, faults)
    }
}

/// The lines of a block that are for this program.
fn script(block: &str) -> String {
    let (mut script, mut end_of_file) = (String::new(), None);
    for line in block.replace("\\\n", "").lines() {
        if end_of_file.is_some() {
            end_of_file = end_of_file.filter(|end| end != line);
        } else if line.starts_with("cat >") {
            end_of_file = line.split_once("<<").map(|(_, end)| end.trim_matches([' ', '\'']).to_owned());
        } else if let Some((_, call)) =
            line.split_once("/fec-explorer ").or(line.split_once("-v fec-explorer "))
        {
            script += &format!("fec-explorer {call}\n");
            continue;
        } else if !(line.starts_with("fec-explorer")
            || line.contains("| fec-explorer")
            || line.contains("$API"))
        {
            continue;
        }
        script += &format!("{line}\n");
    }
    script
}

fn missing_lines(quoted: &str, printed: &str) -> Vec<String> {
    let squeezed = |text: &str| text.split_whitespace().collect::<Vec<_>>().join(" ");
    let printed = squeezed(printed);
    let missing =
        quoted.lines().filter(|line| !line.split('…').all(|part| printed.contains(&squeezed(part))));
    missing.map(|line| format!("this is not printed: {line}")).collect()
}

fn wrong_figures(quoted: &str, fields: &[(String, f64)]) -> Vec<String> {
    let quoted = quoted.replace('−', "-");
    let figures: Vec<_> = numbers(&quoted).filter(|(text, _)| text.contains(['.', 'e'])).collect();
    if figures.len() != fields.len() {
        return vec![format!("{} fields are named for the figures {figures:?}", fields.len())];
    }
    let fault = |((text, value), (name, exact)): ((&str, f64), &(String, f64))| {
        let (digits, exponent) = text.split_once('e').unwrap_or((text, "0"));
        let decimals = digits.split_once('.').map_or(0, |(_, decimals)| decimals.len() as i32);
        let last_digit = 10_f64.powi(exponent.parse::<i32>().unwrap() - decimals);
        ((exact - value).abs() > 0.500_001 * last_digit).then(|| format!("{name} is {exact}, not {text}"))
    };
    figures.into_iter().zip(fields).filter_map(fault).collect()
}

/// The words that are numbers. `802.3dj` is none.
fn numbers(text: &str) -> impl Iterator<Item = (&str, f64)> {
    let words =
        text.split(|character: char| !(character.is_ascii_alphanumeric() || ".-".contains(character)));
    let words = words
        .map(|word| word.trim_end_matches('.'))
        .filter(|word| word.trim_start_matches('-').starts_with(char::is_numeric));
    words.filter_map(|word| Some((word, word.parse().ok()?)))
}

fn follow_the_manual(patient: bool) {
    let root = Path::new(env!("CARGO_MANIFEST_DIR")).join("..");
    let pages = fs::read_dir(root.join("docs")).unwrap().map(|entry| entry.unwrap().path());
    let (mut examples, mut faults) = (0, Vec::new());
    for path in pages.filter(|path| path.extension() == Some("md".as_ref())).chain([root.join("README.md")]) {
        let (ran, found) = Reader::new(patient).follow(&fs::read_to_string(&path).unwrap());
        examples += ran;
        faults.extend(found.iter().map(|fault| format!("{}: {fault}", path.file_name().unwrap().display())));
    }
    assert!(examples > 10 && faults.is_empty(), "of {examples} examples:\n{}", faults.join("\n"));
}

#[test]
fn the_manual_is_true() {
    follow_the_manual(false);
}

#[test]
#[ignore = "takes minutes"]
fn the_long_commands_of_the_manual_end_well() {
    follow_the_manual(true);
}

#[test]
fn an_untrue_page_is_caught() {
    let reader = Reader::new(false);
    let page = |flag, line, figure| {
        format!(
            "```sh\ntarget/release/fec-explorer eval {flag} kp4 --json\n```\n\n```text\n{line}\n```\n\n\
             <!-- figures: eval --preset kp4 => target_fer rate -->\nAt 1e-13, unlike 802.3dj, its rate is {figure}.\n\nNot 0.1234."
        )
    };
    let faults = |flag, line, figure| reader.follow(&page(flag, line, figure)).1.len();
    assert_eq!(faults("--preset", r#""N":  544, … "T": 15"#, "0.945"), 0);
    assert_eq!(faults("--no-such-flag", "", "9.4e-1"), 1);
    assert_eq!(faults("--preset", r#""N": 545"#, "0.944"), 2);
    let swapped = "<!-- figures: eval kp4 => required_snr_db; eval kr4 => required_snr_db -->\nKP4 needs 19.0 dB, and KR4 17.75.";
    assert_eq!(reader.follow(swapped).1.len(), 2);
    assert_eq!(reader.follow("```sh\ncurl \"$API/nothing\" | jq .\n```").1.len(), 1);
}
