//! A call's answer as JSON, and what in it may change from one release to the next.

use std::fs;

use serde_json::{Map, Value, json};

use crate::support::{Reply, Sandbox, Server, wait_until};

/// Sentences for people, which may be reworded or added.
const PROSE: [&str; 4] = ["note", "reasons", "evidence", "error"];

/// What `simulate` counts. Another release may draw other noise from the same seed.
const COUNTED: [&str; 8] =
    ["frame_errors", "fer", "fer_low", "fer_high", "cer", "cer_low", "cer_high", "ber"];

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

/// Someone with the command line, a server and a list of designs.
pub struct User {
    pub server: Server,
    pub sandbox: Sandbox,
}

impl User {
    pub fn new(sandbox: Sandbox) -> Self {
        fs::write(sandbox.path("designs.csv"), DESIGNS).unwrap();
        Self { server: sandbox.serve(), sandbox }
    }

    /// The answer to a command's arguments, to `GET route`, or to `POST searches query` and its polls.
    /// `DELETE searches query` cancels that search once it is done.
    pub fn call(&self, call: &str) -> Value {
        match call.splitn(3, ' ').collect::<Vec<_>>()[..] {
            ["GET", "openapi.json"] => operations(&self.server.get("openapi.json").json()),
            ["GET", route] => reply(&self.server.get(route)),
            [method @ ("POST" | "DELETE"), "searches", query] => self.search(method, query),
            _ => self.command(call),
        }
    }

    fn search(&self, method: &str, query: &str) -> Value {
        let started = self.server.search(query);
        let mut answer = reply(&started);
        if started.status == 202 {
            let job = started.json();
            assert_eq!(started.header("location"), format!("searches/{}", job["id"].as_str().unwrap()));
            wait_until(|| {
                !matches!(self.server.job("GET", &job)["state"].as_str(), Some("queued" | "running"))
            });
            answer["body"] = self.server.job(if method == "POST" { "GET" } else { method }, &job);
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
    let body = match kind {
        "application/json" => serde_json::from_slice(&reply.body).unwrap(),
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
        || (call.starts_with("audit") && recorded.is_f64());
    let mut inner =
        |name: &str, recorded, now| compare(call, &format!("{path}.{name}"), recorded, now, found);
    let holds = match (recorded, now) {
        (Value::Null, _) if PROSE.contains(&field) => true,
        _ if varies || PROSE.contains(&field) => same_type(recorded, now),
        (Value::Array(old), Value::Array(new)) if field == "columns" => new.starts_with(old),
        (Value::Array(old), Value::Array(new)) if old.len() == new.len() => {
            return old.iter().enumerate().for_each(|(at, item)| inner(&at.to_string(), item, new.get(at)));
        }
        (Value::Object(old), Value::Array(new)) if old.get("$length") == Some(&json!(new.len())) => {
            let kept = old.iter().filter_map(|(at, item)| Some((at, item, at.parse::<usize>().ok()?)));
            return kept.for_each(|(name, item, at)| inner(name, item, new.get(at)));
        }
        (Value::Object(old), Value::Object(new)) => {
            return old.iter().for_each(|(name, item)| inner(name, item, new.get(name)));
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

fn same_type(one: &Value, other: &Value) -> bool {
    std::mem::discriminant(one) == std::mem::discriminant(other)
}
