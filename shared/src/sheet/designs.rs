//! A list of designs, each with its own conditions.

mod ambiguity;
mod cells;
mod names;
#[cfg(test)]
mod tests;

use self::{
    cells::{Cells, is_empty, target_as_fer},
    names::{Column, column},
};
use super::{
    OWN_OUTPUT_COLUMN,
    grid::{Grid, TableKind},
    header::folded,
    in_row,
    records::Record,
};
use crate::{Error, design::Design, link::Link, report::Scenario, settings::PAYLOAD_GBPS};

static KIND: TableKind = TableKind {
    known: |name| matches!(column(name), Column::Key(_)),
    example: "scheme,M,N,T,m,n,b,t,J",
    is_numeric: false,
};

/// The designs in a file, with all of their conditions.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DesignRows {
    /// In the file's order; at least one.
    pub rows: Vec<DesignRow>,
    /// What was ignored or guessed, for the user.
    pub notes: Vec<String>,
}

/// One of [`DesignRows`].
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct DesignRow {
    /// Its row in the file, from 1.
    pub row: usize,
    /// Its label, which may be empty.
    pub label: String,
    /// The design, with its transceiver.
    pub design: Design,
    /// The default scenario, with the target, link, payload and operating point that the row gives.
    pub scenario: Scenario,
    /// The row's own baseline.
    pub baseline: Option<Design>,
    /// A note for the user, if the row could be read in another way.
    pub note: Option<String>,
}

/// The designs in a file, with no conditions other than a target FER and a link BER. [`DesignRows`] has them all.
#[derive(Debug, Clone, PartialEq)]
pub struct DesignList {
    /// In the file's order; at least one.
    pub designs: Vec<ListedDesign>,
    /// What was ignored or guessed, for the user.
    pub notes: Vec<String>,
}

/// One row of a [`DesignList`].
#[derive(Debug, Clone, PartialEq)]
pub struct ListedDesign {
    /// Its row in the file, from 1.
    pub row: usize,
    /// Its label, which may be empty.
    pub label: String,
    /// The design.
    pub design: Design,
    /// The row's own target FER.
    pub target_fer: Option<f64>,
    /// The row's own link BER.
    pub link_ber: Option<f64>,
}

/// Reads a design from each row. A column may be any setting of a design or of its conditions, or a `label`. A row with
/// only an outer code has no inner code.
///
/// ```
/// let list = fec_model::sheet::read_design_rows(b"outer | target BER\nRS(544,514) | 1e-15")?;
/// assert_eq!(list.rows[0].scenario.target_text(), "post-FEC BER 1e-15");
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// If the file is too large, has no header or no data, or has a row that is not a valid design with valid conditions.
/// Also if two columns mean the same, or a value stands in a column that only looks like a setting.
pub fn read_design_rows(bytes: &[u8]) -> Result<DesignRows, Error> {
    let (read, notes) = read(bytes)?;
    Ok(DesignRows { rows: read.into_iter().map(|(row, _)| row).collect(), notes })
}

/// Like [`read_design_rows`], with each target converted to a FER.
///
/// ```
/// let list = fec_model::sheet::read_designs(b"N;T;n;t;J;Type\n544;15;57;1;2;MLC")?;
/// assert_eq!(list.designs[0].design.inner_words(), Some(272));
/// # Ok::<(), fec_model::Error>(())
/// ```
///
/// # Errors
/// If [`read_design_rows`] fails, or a row's link is more than AWGN with a link BER.
pub fn read_designs(bytes: &[u8]) -> Result<DesignList, Error> {
    let (read, mut notes) = read(bytes)?;
    let has_more = |row: &DesignRow| row.scenario.payload_gbps.is_some() || row.scenario.point.is_some();
    if let Some((row, _)) = read.iter().find(|(row, _)| has_more(row)) {
        notes.push(format!("row {}: the payload and the operating point were not read", row.row));
    }
    let listed = |(DesignRow { row, label, design, scenario, .. }, cells): (DesignRow, Cells)| {
        let Link { link_ber, .. } = scenario.link;
        if !scenario.link.is_ideal() {
            return Err(in_row(
                row,
                "this link is more than a link BER: read the file with read_design_rows",
            ));
        }
        let target_fer = cells.has_target().then(|| target_as_fer(&scenario, &design));
        Ok(ListedDesign { row, label, design, target_fer, link_ber: cells.get("link_ber").map(|_| link_ber) })
    };
    Ok(DesignList { designs: read.into_iter().map(listed).collect::<Result<_, _>>()?, notes })
}

type ParsedRow = (DesignRow, Cells);

fn read(bytes: &[u8]) -> Result<(Vec<ParsedRow>, Vec<String>), Error> {
    let mut grid = Grid::read(bytes, &KIND)?;
    let columns = columns(&grid)?;
    let used: Vec<usize> =
        (0..columns.len()).filter(|&index| matches!(columns[index], Column::Key(_))).collect();
    grid.note_unread(&|index| matches!(columns[index], Column::Other | Column::Ambiguous));
    let mut read = Vec::new();
    let rows = grid.rows(&used)?;
    let has_decimal_commas = ambiguity::has_decimal_commas(&columns, &rows);
    for row in rows {
        read.push(design_row(&mut grid, &columns, &row.record, has_decimal_commas)?);
    }
    Ok((read, grid.notes))
}

fn columns(grid: &Grid) -> Result<Vec<Column>, Error> {
    let names = &grid.header.names;
    let mut columns: Vec<Column> = names.iter().map(|name| column(name)).collect();
    // In our own output a column such as `fer` is a result. In other files it may be meant as a target or an operating
    // point, so it is ambiguous.
    let is_rate = |name: &String| ["fer", "cer", "flr", "ber", "prefecber"].contains(&&*folded(name));
    let is_output = names.iter().any(|name| [OWN_OUTPUT_COLUMN, "gap_db"].contains(&name.as_str()))
        || columns.iter().any(|column| matches!(column, Column::Key("snr_db" | "esn0_db" | "ebn0_db")))
        || names.iter().filter(|name| is_rate(name)).count() > 1
            && names.iter().any(|name| name == "pre_fec_ber");
    for index in 0..columns.len() {
        let earlier = columns[..index].iter().position(|other| *other == columns[index]);
        match (columns[index], earlier) {
            (Column::Key(_), Some(duplicate)) => return Err(grid.duplicate_columns(duplicate, index)),
            (Column::Label, Some(_)) => columns[index] = Column::Other,
            _ if is_rate(&names[index]) => {
                columns[index] = if is_output { Column::Figure } else { Column::Ambiguous }
            }
            _ => {}
        }
    }
    Ok(columns)
}

fn design_row(
    grid: &mut Grid,
    columns: &[Column],
    record: &Record,
    has_decimal_commas: bool,
) -> Result<ParsedRow, Error> {
    let row = record.row;
    let refuse = |cause: String| in_row(row, cause);
    let is_ambiguous = |&index: &usize| columns[index] == Column::Ambiguous && !is_empty(record.cell(index));
    if let Some(index) = (0..columns.len()).find(is_ambiguous) {
        return Err(refuse(format!(
            "the column {} looks like a setting, but is none that a list takes: give it a setting's name, \
             such as inner, J, target_ber or operating_ber, or remove it",
            grid.column(index)
        )));
    }
    let mut cells = Cells::new(columns.iter().enumerate().filter_map(|(index, column)| match column {
        Column::Key(key) => Some((*key, record.cell(index))),
        _ => None,
    }));
    let free_name = cells.take_free_name().unwrap_or_default();
    let label =
        columns.iter().position(|column| *column == Column::Label).map_or(&*free_name, |at| record.cell(at));
    let label = grid.label(row, label)?;
    let is_standard = cells.rename_as_standards();
    let request = cells.request().map_err(refuse)?;
    let design = request.resolve().map_err(|error| match error.field() {
        // A header with letters in the wrong case leads to these errors.
        Some(key @ ("N" | "T" | "t")) if key == "t" || !columns.contains(&Column::Key(key)) => refuse(
            format!("{error} (case matters: M, N, K and T are the outer code's, m, n, k and t the inner's)"),
        ),
        _ => refuse(error.to_string()),
    })?;
    let payload = cells.get(PAYLOAD_GBPS.key).unwrap_or_default();
    let on_payload = ambiguity::about_payload(payload, has_decimal_commas).map_err(refuse)?;
    let on_unknown = ambiguity::about_unknown(columns, record, cells.has_target());
    let (scenario, on_target) = cells.scenario(&design).map_err(refuse)?;
    let note = match is_standard {
        true => Some(format!(
            "n, k, t and m are read as the standards write them, for {} with B = {}",
            design.outer(),
            design.outer().symbol_bits()
        )),
        false => note_about_m(&cells, &design),
    };
    let note = [note, on_target, on_payload, on_unknown, request.note()]
        .into_iter()
        .flatten()
        .reduce(|first, second| format!("{first}; {second}"));
    let baseline = cells.baseline().map_err(refuse)?;
    Ok((DesignRow { row, label, design, scenario, baseline, note }, cells))
}

/// A note if M may have been meant as the bits of a symbol. The standards write an RS code as n, k, t and m. In
/// capitals the first three mean the same here, but M is the number of outer words.
fn note_about_m(cells: &Cells, design: &Design) -> Option<String> {
    let (words, length) = (design.outer_words(), design.outer().length());
    let is_field = cells.get("K").is_some() && cells.get("B").is_none() && words == length.ilog2() + 1;
    (is_field && design.inner().is_none()).then(|| {
        format!(
            "M = {words} is read as the outer words in a frame; for the bits of a symbol, name the column B"
        )
    })
}
