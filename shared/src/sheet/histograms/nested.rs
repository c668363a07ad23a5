//! JSON as the lines of a list: a name and its value on each.

use super::cells::{self, Line};
use crate::sheet::json::Json;

/// Fields that only wrap the value of the key above them.
const WRAPPERS: [&str; 6] = ["values", "value", "count", "total", "codewords", "occurrences"];
/// Fields of a record that give its bin, or the first and the last number of errors in it.
const FIRST: [&str; 9] =
    ["bin", "bin_low", "low", "first", "from", "errors", "symbol_errors", "symbols", "index"];
const LAST: [&str; 4] = ["bin_high", "high", "last", "to"];

type Fields = [(String, Json)];

pub(super) fn lines(documents: &[Json]) -> Vec<Line> {
    let mut lines = Vec::new();
    documents.iter().for_each(|document| walk("", document, &mut lines));
    lines.into_iter().map(|cells| Line { row: 0, cells, is_spaced: false }).collect()
}

fn text(value: &Json) -> Option<String> {
    if let Json::Text(text) = value { Some(text.trim().into()) } else { None }
}

fn texts(value: &Json) -> Option<Vec<String>> {
    match value {
        Json::Array(items) => items.iter().map(text).collect(),
        _ => text(value).map(|text| vec![text]),
    }
}

fn field<'a>(fields: &'a Fields, names: &[&str]) -> Option<&'a Json> {
    names
        .iter()
        .find_map(|name| fields.iter().find(|(key, _)| key.eq_ignore_ascii_case(name)))
        .map(|(_, value)| value)
}

fn walk(key: &str, value: &Json, lines: &mut Vec<Vec<String>>) {
    match (value, texts(value)) {
        (Json::Object(fields), _) => object(key, fields, lines),
        (_, Some(counts)) if is_counts(key, &counts) => {
            lines.push(vec![key.into()]);
            lines
                .extend(counts.into_iter().enumerate().map(|(bin, count)| vec![format!("bin {bin}"), count]));
        }
        (_, Some(texts)) => lines.push([vec![key.into()], texts].concat()),
        (Json::Array(items), _) => {
            lines.push(vec![key.into()]);
            items.iter().for_each(|item| walk("", item, lines));
        }
        _ => {}
    }
}

/// Whether an array is the counts of a histogram from bin 0 on, by its name or by its length.
fn is_counts(key: &str, counts: &[String]) -> bool {
    let key = key.to_lowercase();
    let is_named = key == "counts" || key.contains("hist") || key.contains("bins");
    let is_whole = [16, 17].contains(&counts.len()) && !key.contains("lane") && key != "values";
    counts.len() >= 3 && counts.iter().all(|count| cells::is_number(count)) && (is_named || is_whole)
}

fn object(key: &str, fields: &Fields, lines: &mut Vec<Vec<String>>) {
    let count = field(fields, &WRAPPERS).and_then(texts);
    if let Some((first, count)) = field(fields, &FIRST).and_then(text).zip(count.clone()) {
        let last = field(fields, &LAST).and_then(text).map(|last| format!(" to {last}"));
        return lines.push([vec![format!("bin {first}{}", last.unwrap_or_default())], count].concat());
    }
    if let Some(count) = count.filter(|_| fields.len() == 1 && !key.is_empty()) {
        return lines.push([vec![key.into()], count].concat());
    }
    lines.push(vec![key.into()]);
    // A record's name and time hold for its bins, wherever they stand in it.
    let is_heading = |(key, value): &&(String, Json)| {
        (cells::names_a_port(key) || cells::names_a_time(key)) && text(value).is_some()
    };
    fields.iter().filter(is_heading).for_each(|(key, value)| walk(key, value, lines));
    if let Some(own) = own_output(fields) {
        return lines.extend(own);
    }
    fields.iter().filter(|field| !is_heading(field)).for_each(|(key, value)| walk(key, value, lines));
}

/// Reads the output of our own `histogram` command: `counts`, with the ends of each bin in `bins`.
fn own_output(fields: &Fields) -> Option<Vec<Vec<String>>> {
    let (counts, Json::Array(bins)) = (texts(field(fields, &["counts"])?)?, field(fields, &["bins"])?) else {
        return None;
    };
    let line = |(ends, count)| Some(vec![format!("bin {}", texts(ends)?.join(" to ")), count]);
    let mut lines: Vec<_> = bins.iter().zip(counts).map(line).collect::<Option<_>>()?;
    let is_counted =
        field(fields, &["lost_words_counted"]).and_then(text).is_none_or(|counted| counted == "true");
    let lost = field(fields, &["lost_words"]).and_then(text).filter(|_| is_counted);
    lines.push(vec!["lost words".into(), lost.unwrap_or("N/A".into())]);
    Some(lines)
}
