//! Exports a table: as a file with every digit, or to the clipboard as it is shown.

use fec_model::design::{Design, Modulation, Transceiver};
use fec_model::figures;
use fec_model::settings::MODULATION;
use fec_model::sheet::{self, Cell};
use serde_json::Value;

use super::{Column, Row, Style, TableData};
use crate::browser;

const DESIGN_KEYS: [&str; 11] = ["preset", "scheme", "M", "N", "T", "m", "n", "b", "t", "J", "B"];

/// Where a column of a file takes its values from.
#[derive(Clone, Copy)]
enum Source {
    Cell(usize),
    Design,
}

fn design_fields(design: Design) -> Value {
    design.serialize_whole(serde_json::value::Serializer).unwrap_or_default()
}

impl TableData {
    /// Saves it as "CSV" or "JSON", or says why it could not.
    pub fn save(&self, format: &str) -> Result<(), &'static str> {
        let saved = match format {
            // The byte-order mark makes Excel read UTF-8.
            "CSV" => browser::save_text(
                &format!("{}.csv", self.name),
                "text/csv",
                &format!("\u{feff}{}", self.csv()),
            ),
            _ => browser::save_text(&format!("{}.json", self.name), "application/json", &self.json()),
        };
        saved.map_err(|_| "The browser would not save the file. Allow downloads for this page.")
    }

    /// Puts it on the clipboard, and returns a message for the user.
    pub async fn copy(&self) -> &'static str {
        match browser::copy_table(&self.html(), &self.tabbed()).await {
            true => "The table is copied. Paste it into a slide or a spreadsheet.",
            false => "The browser would not copy the table. Export it as CSV.",
        }
    }

    /// The columns of a file: the table's own, each design's parameters, then all that was added since the
    /// first release, so that no column moves. A transceiver's settings and the modulation are there once any design sets one.
    fn layout(&self) -> Vec<(&str, Source)> {
        let is_released = |column: &Column| !column.added && figures::is_released(&column.key);
        let own = |released: bool| {
            let wanted =
                self.columns.iter().enumerate().filter(move |(_, column)| is_released(column) == released);
            wanted.map(|(index, column)| (column.key.as_str(), Source::Cell(index)))
        };
        let designs = || self.rows.iter().filter_map(|row| row.design);
        let from_design = |key: &'static str| {
            self.columns.iter().all(|column| column.key != key).then_some((key, Source::Design))
        };
        let mut all: Vec<_> = own(true).collect();
        if designs().next().is_some() {
            all.extend(DESIGN_KEYS.into_iter().filter_map(from_design));
        }
        all.extend(own(false));
        if designs().any(|design| design != design.ideal()) {
            all.extend(Transceiver::settings().filter_map(|setting| from_design(setting.key)));
        }
        if designs().any(|design| design.modulation() != Modulation::Pam4) {
            all.extend(from_design(MODULATION.key));
        }
        all.sort_by_key(|(key, _)| figures::late_place(key));
        all
    }

    fn records(&self) -> (Vec<&str>, Vec<Vec<Value>>) {
        let layout = self.layout();
        let record = |row: &Row| {
            let design = row.design.map(design_fields).unwrap_or_default();
            let value = |(key, source): &(&str, Source)| match source {
                Source::Cell(index) => row.cells[*index].clone(),
                Source::Design => design[key].clone(),
            };
            layout.iter().map(value).collect()
        };
        (layout.iter().map(|(key, _)| *key).collect(), self.rows.iter().map(record).collect())
    }

    fn csv(&self) -> String {
        let (keys, rows) = self.records();
        let cell = |value: &Value| match value {
            Value::String(text) => Cell::from(text.as_str()),
            Value::Bool(is_on) => Cell::from(if *is_on { "true" } else { "false" }),
            _ => value.as_f64().into(),
        };
        sheet::write(&keys, rows.iter().map(|row| row.iter().map(cell).collect()))
    }

    fn json(&self) -> String {
        let (keys, rows) = self.records();
        let object = |row: Vec<Value>| keys.iter().copied().zip(row).collect::<Value>();
        format!("{:#}\n", rows.into_iter().map(object).collect::<Value>())
    }

    /// The headings and the rows with the digits shown, and whether each cell is words.
    fn as_shown(&self) -> Vec<Vec<(String, bool)>> {
        let seen = || self.columns.iter().enumerate().filter(|(_, column)| column.style != Style::Unseen);
        let headings = seen().map(|(_, column)| (column.title.clone(), column.style.is_text())).collect();
        let cells = |row: &Row| {
            seen()
                .map(|(index, column)| (pasted(column.style, &row.cells[index]), column.style.is_text()))
                .collect()
        };
        [headings].into_iter().chain(self.rows.iter().map(cells)).collect()
    }

    fn tabbed(&self) -> String {
        let line = |row: Vec<(String, bool)>| {
            row.into_iter().map(|(text, _)| text).collect::<Vec<_>>().join("\t") + "\n"
        };
        self.as_shown().into_iter().map(line).collect()
    }

    fn html(&self) -> String {
        let mut html = format!(
            r#"<meta charset="utf-8"><table style="border-collapse:collapse"><caption>{}</caption>"#,
            browser::markup(&self.title)
        );
        for (index, row) in self.as_shown().into_iter().enumerate() {
            let tag = if index == 0 { "th" } else { "td" };
            html += "<tr>";
            for (text, is_text) in row {
                let (align, text) = (if is_text { "left" } else { "right" }, browser::markup(&text));
                html += &format!(
                    r#"<{tag} style="border:1px solid #b9c2ce;padding:3px 8px;text-align:{align}">{text}</{tag}>"#
                );
            }
            html += "</tr>";
        }
        html + "</table>"
    }
}

/// A cell as text for a spreadsheet, which must read a number as a number and never take text for a formula.
fn pasted(style: Style, value: &Value) -> String {
    let text = style.show(value).replace(char::is_control, " ");
    match value {
        Value::Null => String::new(),
        Value::Number(_) => text.replace('−', "-").replace(',', ""),
        _ if text.starts_with(['=', '+', '-', '@', '"']) => format!("'{text}"),
        _ => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::table_data::tests::table;

    #[test]
    fn exported_designs_read_back() {
        let designs: Vec<Design> = fec_model::design::PRESETS.iter().map(|preset| preset.design()).collect();
        let csv = table(designs.iter().map(|design| (Some(*design), 1.0.into()))).csv();
        let listed = sheet::read_designs(csv.as_bytes()).unwrap().designs;
        assert_eq!(listed.iter().map(|row| row.design).collect::<Vec<_>>(), designs);
    }

    #[test]
    fn added_columns_and_the_transceiver_follow_the_released_ones() {
        let design = "preset=kp4&precode=true".parse::<fec_model::design::DesignRequest>().unwrap().resolve();
        let mut data = table([(design.ok(), 1.0.into())]).with_constants(&[("isi", 0.5), ("link_ber", 0.0)]);
        data.append("bound", [Value::Null]);
        let csv = data.csv();
        let header = "gap_db,link_ber,preset,scheme,M,N,T,m,n,b,t,J,B,isi,receiver,precode,interleave,llr_bits,max_flips,codewords";
        assert_eq!(csv.lines().next(), Some(header));
        assert!(csv.trim_end().ends_with("0.5,dfe,true,1,,,"), "{csv}");
    }

    #[test]
    fn a_copied_table_has_plain_numbers_and_no_formula() {
        let data = table([(-1.5).into(), "=1+1<b>".into(), Value::Null].map(|value| (None, value)));
        assert_eq!(data.tabbed(), "Gap\n-1.500\n'=1+1<b>\n\n");
        assert!(data.html().contains(">'=1+1&lt;b&gt;</td>"));
    }
}
