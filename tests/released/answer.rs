//! A call's answer as JSON, and what in it may change from one release to the next.

use std::fs;

use fec_model::sampled::Sample;
use serde_json::{Map, Value, json};

use crate::support::{Reply, Sandbox, Server, wait_until};

/// Sentences for people, which may be reworded or added.
const PROSE: [&str; 12] = [
    "note",
    "question",
    "reasons",
    "evidence",
    "error",
    "verdict",
    "sentence",
    "caveats",
    "conditions",
    "file_note",
    "beaten_outright",
    "beaten_notes",
];

/// What `simulate` counts. Another release may draw other noise from the same seed.
const COUNTED: [&str; 8] =
    ["frame_errors", "fer", "fer_low", "fer_high", "cer", "cer_low", "cer_high", "ber"];

/// Another release may draw another sample. Its required SNR may then move by this many standard errors of the
/// difference, which chance exceeds once in 1,000 times. Its other estimates move with it, and are not compared.
const SAMPLED_ERRORS: f64 = 3.3;
const REQUIRED: &str = "required_snr_db";
const STANDARD_ERROR: &str = "required_snr_std_db";
/// Put before a call while a sampled report in its answer is compared.
const SAMPLED: &str = "sampled ";
/// The figures of a sampled report that no sample moves.
const GIVEN: [&str; 8] =
    ["target", "target_fer", "link_ber", "isi", "rate", "complexity", "overhead_percent", "shannon_limit_db"];

/// The lists in the CSV of `eval --beaten-by`. Rows of new ones may follow them.
const LISTS: [&str; 4] = ["design", "beaten_by", "beaten_by_same_outer", "best_same_outer"];

/// Of a longer list, the length and this many items are recorded.
const MOST_ITEMS: usize = 7;

const DESIGNS: &str = "label,Type,M,N,T,m,n,b,t,J,B,preset,no_inner,target_fer,link_ber
row 2,mlc,10,544,15,544,57,6,1,2,10,,,1e-11,2e-5
SPC,bicm,,544,15,,21,,0,,,,,,
KP4,,,544,15,,,,,,,,true,,
=dj,,,,,,,,,,,802.3dj,,,
";

const POINTS: &str = "label,snr_db,cer\nBench,16.5,2e-3\nBench,17,6e-6\n";

/// Someone with the command line, a server, a list of designs and measured points.
pub struct User {
    pub server: Server,
    pub sandbox: Sandbox,
}

impl User {
    pub fn new(sandbox: Sandbox) -> Self {
        fs::write(sandbox.path("designs.csv"), DESIGNS).unwrap();
        fs::write(sandbox.path("points.csv"), POINTS).unwrap();
        Self { server: sandbox.serve(), sandbox }
    }

    /// The answer to a command's arguments, to `GET route`, or to `POST route body` and the polls of its job.
    /// `DELETE route body` cancels that job once it is done.
    pub fn call(&self, call: &str) -> Value {
        match call.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["GET", "openapi.json"] => operations(&self.server.get("openapi.json").json()),
            ["GET", route] => reply(&self.server.get(route)),
            [method @ ("POST" | "DELETE"), route, body] => self.job(method, route, body),
            _ => self.command(call),
        }
    }

    fn job(&self, method: &str, route: &str, body: &str) -> Value {
        let json = [("content-type", "application/json")];
        let started = self.server.send("POST", &format!("/api/v1/{route}"), &json, body);
        let mut answer = reply(&started);
        if started.status == 202 {
            let location = started.header("location");
            assert_eq!(location, format!("{route}/{}", started.json()["id"].as_str().unwrap()));
            let ask = |method| self.server.send(method, &format!("/api/v1/{location}"), &[], "").json();
            wait_until(|| !matches!(ask("GET")["state"].as_str(), Some("queued" | "running")));
            answer["body"] = ask(if method == "POST" { "GET" } else { method });
        }
        answer
    }

    fn command(&self, arguments: &str) -> Value {
        let run = self.sandbox.run(arguments);
        let out = match arguments.rsplit(' ').next() {
            Some("--json") if run.code == Some(0) => run.json(),
            Some("--csv") if run.code == Some(0) => table(&run.out),
            _ => Value::Null,
        };
        json!({"exit": run.code, "out": out})
    }
}

fn reply(reply: &Reply) -> Value {
    let kind = reply.header("content-type");
    let body = match (kind, Sample::from_bytes(&reply.body)) {
        ("application/json", _) => serde_json::from_slice(&reply.body).unwrap(),
        // Another release may draw another sample.
        (_, Ok(sample)) => json!({"sample": sample.key().to_string()}),
        _ => json!({"crc32": crc32fast::hash(&reply.body)}),
    };
    json!({"status": reply.status, "type": kind, "body": body})
}

/// The methods of each path in an OpenAPI document.
fn operations(document: &Value) -> Value {
    let methods = |path: &Value| path.as_object().unwrap().keys().map(|name| (name.clone(), true)).collect();
    let paths = document["paths"].as_object().unwrap().iter();
    Value::Object(paths.map(|(name, path)| (name.clone(), methods(path))).collect())
}

/// CSV as its columns and an object for each row.
fn table(csv: &str) -> Value {
    let cells = |line: &str| {
        let mut quoted = false;
        let parts = line.split(|character| {
            quoted ^= character == '"';
            character == ',' && !quoted
        });
        parts.map(|cell| cell.trim_matches('"').to_owned()).collect::<Vec<_>>()
    };
    let value = |cell: String| match cell.parse::<f64>() {
        Ok(number) => json!(number),
        Err(_) if cell.is_empty() => Value::Null,
        Err(_) => json!(cell),
    };
    let mut lines = csv.lines().map(cells);
    let columns = lines.next().unwrap_or_default();
    let row =
        |cells: Vec<_>| columns.iter().cloned().zip(cells.into_iter().map(value)).collect::<Map<_, _>>();
    let is_known = |row: &Map<_, _>| row.get("list").is_none_or(|list| LISTS.iter().any(|name| list == name));
    json!({"columns": columns, "rows": lines.map(row).take_while(is_known).collect::<Vec<_>>()})
}

/// An answer with each long list cut down to `{"$length": …, "index": item, …}`.
pub fn thinned(value: Value) -> Value {
    match value {
        Value::Array(items) if items.len() > MOST_ITEMS && !items[0].is_string() => {
            let kept = [0, items.len() / 2, items.len() - 1];
            let kept = kept.map(|index| (index.to_string(), thinned(items[index].clone())));
            Value::from_iter([("$length".to_owned(), json!(items.len()))].into_iter().chain(kept))
        }
        Value::Array(items) => items.into_iter().map(thinned).collect(),
        Value::Object(fields) => fields.into_iter().map(|(name, field)| (name, thinned(field))).collect(),
        other => other,
    }
}

/// Where `now` breaks with `recorded`. New fields, and new columns after the old, are no break.
pub fn differences(call: &str, recorded: &Value, now: &Value) -> Vec<String> {
    let mut found = Vec::new();
    compare(call, "", recorded, Some(now), &mut found);
    found
}

fn compare(call: &str, path: &str, recorded: &Value, now: Option<&Value>, found: &mut Vec<String>) {
    let Some(now) = now else { return found.push(format!("{path} is missing")) };
    let field = path.rsplit('.').next().unwrap_or_default();
    let varies = ["id", "version"].contains(&field)
        || (call.starts_with("simulate") && COUNTED.contains(&field))
        || (call.starts_with(SAMPLED) && recorded.is_f64() && !GIVEN.contains(&field))
        || (call.starts_with("audit") && recorded.is_f64());
    let mut inner =
        |name: &str, recorded, now| compare(call, &format!("{path}.{name}"), recorded, now, found);
    let holds = match (recorded, now) {
        (Value::Null, _) if PROSE.contains(&field) => true,
        // Which links an audit draws, and which of their figures a sample resolves, are random too.
        (Value::Number(_) | Value::Null, _) if call.starts_with("audit --links") => {
            now.is_number() || now.is_null()
        }
        (Value::String(_), _) if call.starts_with("audit --links") => now.is_string(),
        _ if varies || PROSE.contains(&field) => same_type(recorded, now),
        (Value::Array(old), Value::Array(new)) if field == "columns" => new.starts_with(old),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            return old.iter().enumerate().for_each(|(at, item)| inner(&at.to_string(), item, new.get(at)));
        }
        (Value::Object(old), Value::Array(new)) if old.get("$length") == Some(&json!(new.len())) => {
            let kept = old.iter().filter_map(|(at, item)| Some((at, item, at.parse::<usize>().ok()?)));
            return kept.for_each(|(name, item, at)| inner(name, item, new.get(at)));
        }
        (Value::Object(old), Value::Object(new)) if old.get("method") == Some(&json!("sampled")) => {
            let shift = |name: &str| Some(new.get(name)?.as_f64()? - old[name].as_f64()?);
            let errors = [old, new].map(|report| report.get(STANDARD_ERROR).and_then(Value::as_f64));
            let allowed =
                SAMPLED_ERRORS * errors.iter().flatten().fold(0.0, |sum: f64, error| sum.hypot(*error));
            if old[REQUIRED].is_f64() && !shift(REQUIRED).is_some_and(|shift| shift.abs() <= allowed) {
                found.push(format!("{path}.{REQUIRED} moved by {:?} dB", shift(REQUIRED)));
            }
            return compare(&format!("{SAMPLED}{call}"), path, &without_method(old), Some(now), found);
        }
        (Value::Object(old), Value::Object(new)) => {
            // Release cfce706 counted the errors of bursts and precoding as a coding gain. That is corrected.
            let is_set = |name| {
                old.get(name)
                    .is_some_and(|value| *value == true || *value == "true" || value.as_f64() > Some(0.0))
            };
            // So is its choice of RS alone on such a line, whose latency counted one of the interleaved codewords.
            let is_corrected = |name: &str| {
                let is_latency = ["codewords", "latency_bits", "difference"].contains(&name);
                (name == "net_coding_gain_db" || is_latency && call.starts_with("choose"))
                    && ["isi", "burst", "precode"].into_iter().any(is_set)
            };
            return old
                .iter()
                .filter(|(name, _)| !(is_corrected(name) && new.contains_key(*name)))
                .for_each(|(name, item)| inner(name, item, new.get(name)));
        }
        (Value::Number(old), Value::Number(new)) if old.is_f64() => {
            let (old, new) = (old.as_f64().unwrap(), new.as_f64().unwrap());
            // Room for another order of summing, or another path to the same root.
            (old - new).abs() <= if field.ends_with("_db") { 1e-6 } else { 1e-6 * old.abs() }
        }
        _ => recorded == now,
    };
    if !holds {
        found.push(format!("{path} was {:.600}, and is {:.600}", recorded.to_string(), now.to_string()));
    }
}

fn without_method(report: &Map<String, Value>) -> Value {
    report.clone().into_iter().filter(|(name, _)| name != "method").collect()
}

fn same_type(one: &Value, other: &Value) -> bool {
    std::mem::discriminant(one) == std::mem::discriminant(other)
}
