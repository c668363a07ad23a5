//! The records in JSON: an array of objects, JSON Lines, or an object of arrays, at any depth.

use super::{Field, FieldTable};
use crate::{
    Error,
    error::invalid,
    quantity::quoted,
    settings::number_text,
    sheet::{OWN_OUTPUT_COLUMN, grid::TableKind, json::Json, number},
    units::Metric,
};

/// The table in a text, or `None` if the text is not JSON. Its rows are the records, counted from 1.
pub(in crate::sheet) fn from_json(text: &str, kind: &TableKind) -> Result<Option<FieldTable>, Error> {
    let Some(documents) = Json::documents(&standard(text)).transpose()? else { return Ok(None) };
    let mut reader = Reader { kind, table: FieldTable::default() };
    match &documents[..] {
        [Json::Object(entries)] => reader.object(entries, &[], true)?,
        [Json::Array(items)] => reader.array(items, &[])?,
        lines => reader.array(lines, &[])?,
    }
    if reader.table.names.is_empty() {
        let example = kind.example;
        return Err(invalid!(
            "file",
            "the file is JSON, but has no records: give objects with keys such as {example}"
        ));
    }
    Ok(Some(reader.table))
}

/// Rewrites the text as standard JSON. It drops comments, code fences, shell prompts and trailing commas, and quotes
/// the `NaN` and `Infinity` that Python writes.
fn standard(text: &str) -> String {
    let is_foreign =
        |line: &str| ["#", "//", "```", "$ "].iter().any(|mark| line.trim_start().starts_with(mark));
    let lines: Vec<&str> = text.lines().map(|line| if is_foreign(line) { "" } else { line }).collect();
    let mut rest = &*lines.join("\n");
    let (mut standard, mut is_string, mut is_escaped) = (String::new(), false, false);
    while let Some(letter) = rest.chars().next() {
        let word =
            ["NaN", "Infinity", "-Infinity"].into_iter().find(|word| !is_string && rest.starts_with(word));
        match word {
            Some("NaN") => standard += "\"NaN\"",
            Some(_) => standard += "\"inf\"",
            None if letter == ',' && !is_string && rest[1..].trim_start().starts_with([']', '}']) => {}
            None => standard.push(letter),
        }
        is_string ^= letter == '"' && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        rest = &rest[word.map_or(letter.len_utf8(), str::len)..];
    }
    standard
}

/// A plain value as the cell of a table.
fn cell(value: &Json) -> Option<String> {
    match value {
        Json::Null => Some(String::new()),
        Json::Text(text) => {
            let number = text.parse::<f64>().ok().filter(|number| format!("{number:e}") == *text);
            Some(number.map_or_else(|| text.trim().to_owned(), number_text))
        }
        Json::Array(_) | Json::Object(_) => None,
    }
}

fn cells(value: &Json) -> Option<Vec<String>> {
    let Json::Array(items) = value else { return None };
    items.iter().map(cell).collect()
}

/// The entries of an object that maps numbers to plain values, such as `{"16.5": 3e-4}`.
fn by_number(entries: &[(String, Json)]) -> Option<Vec<Field>> {
    let entry =
        |(key, value): &(String, Json)| Some((key.clone(), cell(value).filter(|_| number::is_number(key))?));
    entries.iter().map(entry).collect()
}

/// Whether an object has a record under each key, all with the same names.
fn is_keyed_records(entries: &[(String, Json)]) -> bool {
    fn names(value: &Json) -> Option<Vec<&String>> {
        let Json::Object(fields) = value else { return None };
        by_number(fields).is_none().then(|| fields.iter().map(|(name, _)| name).collect())
    }
    let first = entries.first().and_then(|(_, value)| names(value));
    entries.len() > 1 && first.is_some() && entries.iter().all(|(_, value)| names(value) == first)
}

/// The values under one name. Each has its key if they come from an object, and none if from an array.
struct List {
    name: String,
    items: Vec<Field>,
}

/// The entries of an object, sorted by kind. The fields of a nested object get its name as a prefix, as in our CSV.
#[derive(Default)]
struct Contents<'a> {
    fields: Vec<Field>,
    lists: Vec<List>,
    /// Values that have records of their own.
    tables: Vec<(String, &'a Json)>,
}

impl<'a> Contents<'a> {
    fn add(&mut self, prefix: &str, entries: &'a [(String, Json)]) {
        if is_keyed_records(entries) {
            return self.tables.extend(entries.iter().map(|(key, value)| (key.clone(), value)));
        }
        for (key, value) in entries {
            let name = format!("{prefix}{}", key.chars().take(200).collect::<String>());
            match (value, cell(value), cells(value)) {
                (_, Some(cell), _) => self.fields.push((name, cell)),
                (_, _, Some(cells)) => {
                    let items = cells.into_iter().map(|cell| (String::new(), cell)).collect();
                    self.lists.push(List { name, items });
                }
                (Json::Object(inner), ..) => match by_number(inner) {
                    Some(items) => self.lists.push(List { name, items }),
                    None => self.add(&format!("{name}_"), inner),
                },
                _ => self.tables.push((key.clone(), value)),
            }
        }
        self.lists.retain(|list| !list.items.is_empty());
    }
}

struct Reader<'a> {
    kind: &'a TableKind,
    table: FieldTable,
}

impl Reader<'_> {
    /// Reads the records in a value. They inherit `outer`, the fields of the enclosing objects.
    fn value(&mut self, value: &Json, outer: &[Field]) -> Result<(), Error> {
        match value {
            Json::Object(entries) => self.object(entries, outer, false),
            Json::Array(items) => self.array(items, outer),
            Json::Null => Ok(()),
            Json::Text(text) => Err(invalid!(
                "file",
                "the file is JSON, but {} stands where a record should: give objects with keys such as {}",
                quoted(text),
                self.kind.example
            )),
        }
    }

    /// Reads an array of records, or an array of rows whose first row may hold the names.
    fn array(&mut self, items: &[Json], outer: &[Field]) -> Result<(), Error> {
        let Some(mut rows) = items.iter().map(cells).collect::<Option<Vec<_>>>() else {
            return items.iter().try_for_each(|item| self.value(item, outer));
        };
        let has_names = rows.first().is_some_and(|row| !row.iter().any(|cell| number::is_value(cell)));
        let names = if has_names { rows.remove(0) } else { Vec::new() };
        let names = || names.iter().cloned().chain(std::iter::repeat(String::new()));
        rows.into_iter().try_for_each(|row| self.record(names().zip(row).collect(), outer))
    }

    fn object(
        &mut self,
        entries: &[(String, Json)],
        outer: &[Field],
        is_whole_file: bool,
    ) -> Result<(), Error> {
        let TableKind { known, is_numeric, .. } = *self.kind;
        let mut contents = Contents::default();
        contents.add("", entries);
        let Contents { mut fields, lists, mut tables } = contents;
        if lists.is_empty() && tables.is_empty() {
            return self.record(fields, outer);
        }
        // An object of our own output describes one design. Its points are those of its curve, if it has one.
        if fields.iter().any(|(name, _)| name == OWN_OUTPUT_COLUMN) {
            tables.retain(|(name, _)| is_numeric && ["curve", "points"].contains(&name.as_str()));
            if let Some((_, points)) = tables.first() {
                return self.value(points, outer);
            }
        }
        let is_record = fields.iter().filter(|(name, _)| known(name)).count() > usize::from(is_numeric);
        let has_known_list = lists.iter().any(|list| known(&list.name));
        if tables.iter().any(|(_, table)| self.has_known_name(table)) {
            tables.retain(|(_, table)| self.has_known_name(table));
        } else if is_record || has_known_list || !is_numeric {
            tables.clear();
        }
        if tables.is_empty() && (is_record || lists.is_empty() || !(is_numeric || has_known_list)) {
            let joined = |list: List| {
                (list.name, list.items.into_iter().map(|(_, cell)| cell).collect::<Vec<_>>().join(", "))
            };
            fields.extend(lists.into_iter().map(joined));
            return self.record(fields, outer);
        }
        // An error rate that stands once above all the points is a target or a summary.
        fields.retain(|(name, _)| !(is_whole_file && is_numeric && known(name)));
        let outer = inheriting(fields, outer);
        if tables.is_empty() {
            return self.columns(&lists, &outer);
        }
        tables.iter().try_for_each(|(key, table)| {
            let above = outer.iter().find(|(name, _)| name == "label");
            let label = above.map_or_else(|| key.clone(), |(_, above)| format!("{above}, {key}"));
            let label = Vec::from_iter((tables.len() > 1).then(|| ("label".to_owned(), label)));
            self.value(table, &inheriting(label, &outer))
        })
    }

    fn has_known_name(&self, value: &Json) -> bool {
        match value {
            Json::Object(entries) => {
                entries.iter().any(|(name, value)| (self.kind.known)(name) || self.has_known_name(value))
            }
            Json::Array(items) => items.iter().any(|item| self.has_known_name(item)),
            Json::Null | Json::Text(_) => false,
        }
    }

    /// Reads the lists as the columns of a table. If they have keys, those become the first column.
    fn columns(&mut self, lists: &[List], outer: &[Field]) -> Result<(), Error> {
        let is_known = |list: &&List| (self.kind.known)(&list.name);
        let first = lists.iter().find(is_known).unwrap_or(&lists[0]);
        let is_alike =
            |list: &&List| list.items.iter().map(|item| &item.0).eq(first.items.iter().map(|item| &item.0));
        if let Some(other) = lists.iter().filter(is_known).find(|list| !is_alike(list)) {
            return Err(invalid!(
                "file",
                "the JSON lists {} and {} differ in their length or their keys: give each a value for every \
                 row, with null for none",
                quoted(&first.name),
                quoted(&other.name)
            ));
        }
        let lists: Vec<&List> = lists.iter().filter(is_alike).collect();
        first.items.iter().enumerate().try_for_each(|(at, (key, _))| {
            let key = (!key.is_empty()).then(|| (String::new(), key.clone()));
            let values = lists.iter().map(|list| (list.name.clone(), list.items[at].1.clone()));
            self.record(key.into_iter().chain(values).collect(), outer)
        })
    }

    fn record(&mut self, mut fields: Vec<Field>, outer: &[Field]) -> Result<(), Error> {
        // Our own output of offsets has the fields `metric` and `value`. The value is renamed after its metric.
        let named = fields.iter().position(|(name, cell)| name == "metric" && cell.parse::<Metric>().is_ok());
        let value = fields.iter().position(|(name, _)| name == "value");
        if let Some((named, value)) = named.zip(value).filter(|_| self.kind.is_numeric) {
            fields[value].0 = fields[named].1.clone();
            fields.remove(named);
        }
        self.table.add(self.table.records.len() + 1, inheriting(fields, outer))
    }
}

/// The fields of `own`, followed by those of `outer` that have other names.
fn inheriting(mut own: Vec<Field>, outer: &[Field]) -> Vec<Field> {
    let is_new = |(name, _): &&Field| own.iter().all(|(other, _)| other != name);
    let inherited: Vec<Field> = outer.iter().take(super::MAX_COLUMNS + 1).filter(is_new).cloned().collect();
    own.extend(inherited);
    own
}
