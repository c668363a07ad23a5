//! The data rows of a table, told apart from comments, titles, repeated headers and other tables.

use super::{Grid, Heading, Row, sections};
use crate::{
    Error,
    sheet::{
        MAX_ROWS,
        header::{ends_in_remark, folded, is_units, known_names},
        in_row, number,
        records::{Record, Records},
    },
};

/// The note on rows of text.
pub(super) const TEXT: &str = "this is text and not data, so it is skipped";

/// What a row below the header is.
enum Content {
    Data,
    Comment,
    /// Words with no number.
    Title,
    /// Words with a number among them.
    Text,
}

/// The numbers of the rows that are skipped, in whole or in part.
#[derive(Default)]
struct Skipped {
    text: Vec<usize>,
    remarks: Vec<usize>,
    /// The header row of each other table.
    other_tables: Vec<usize>,
}

impl Heading {
    fn add(&mut self, line: &str) {
        let keyed = line.split_once(['=', ':']).filter(|(key, _)| folded(key) == "title");
        match keyed {
            Some((_, title)) => *self = Self { text: title.trim_matches([' ', '"']).into(), is_title: true },
            None if !self.is_title => self.text = line.replace("\" \"", ", "),
            None => {}
        }
    }
}

impl Grid {
    /// The data rows, at least one, each of which reaches every column in `used`.
    pub fn rows(&mut self, used: &[usize]) -> Result<Vec<Row>, Error> {
        if let Some(records) = &self.fields {
            return Ok(records.iter().map(|record| Row { record: record.clone(), heading: None }).collect());
        }
        let (rows, skipped) = self.classify_rows(used)?;
        self.note_rows(&skipped.text, TEXT);
        self.note_rows(&skipped.remarks, "the words after the last column are skipped");
        self.note_rows(
            &skipped.other_tables,
            "another table starts here, with other columns, and is skipped",
        );
        match rows.is_empty() {
            true => Err(in_row(self.header.row, "there is no data below this header: add at least one row")),
            false => Ok(rows),
        }
    }

    fn classify_rows(&self, used: &[usize]) -> Result<(Vec<Row>, Skipped), Error> {
        let (header, width) = (&self.header, self.header.names.len());
        let (mut rows, mut heading, mut last_row) = (Vec::<Row>::new(), None::<Heading>, 0);
        // A title is reported as skipped text unless a repeated header follows it.
        let (mut skipped, mut titles) = (Skipped::default(), Vec::new());
        // While another table is being skipped, this is the row of its header.
        let mut other_table = None;
        let mut numeric = used.to_vec();
        let mut records = Records::new(&self.text.content, header.dialect).peekable();
        while let Some(mut record) = records.next() {
            let row = record.row;
            let is_set_apart =
                row > last_row + 1 || !titles.is_empty() || skipped.text.last() == Some(&last_row);
            if row > last_row + 1 {
                heading.get_or_insert_default();
            }
            last_row = row;
            let is_header =
                row == header.row && !header.written.is_empty() || record.names() == header.written;
            if is_header || self.is_units(&record) {
                heading.get_or_insert_default();
                titles.clear();
                other_table = other_table.filter(|_| !is_header);
                continue;
            }
            let next =
                records.peek().filter(|next| self.kind.is_numeric && sections::names_columns(&record, next));
            if row < header.first_row {
                other_table = next.map(|_| row).or(other_table.filter(|_| !is_set_apart));
                let numbers = record.cells.iter().filter(|cell| number::is_number(cell)).count();
                if !record.is_comment && numbers > 1 && record.width() == width {
                    let cause =
                        "it looks like data, but stands above the header: move it, or start it with #";
                    let start = other_table.ok_or_else(|| in_row(row, cause))?;
                    skipped
                        .other_tables
                        .extend(Some(start).filter(|start| !skipped.other_tables.contains(start)));
                }
                heading.get_or_insert_default().add(&record.line);
                continue;
            }
            other_table = other_table.filter(|&start| start > header.row);
            let starts_another =
                |next| sections::is_other_header(&record, next, header, self.kind.known, is_set_apart);
            if other_table.is_none() && !rows.is_empty() && next.is_some_and(starts_another) {
                other_table = Some(row);
                skipped.other_tables.push(row);
                skipped.text.append(&mut titles);
            }
            if other_table.is_some() {
                // Only text after the other table's last row can be the title of the rows that follow.
                match record.cells.iter().any(|cell| number::is_number(cell)) {
                    true => heading = Some(Heading::default()),
                    false => heading.get_or_insert_default().add(&record.line),
                }
                continue;
            }
            if self.kind.is_numeric
                && !record.is_comment
                && self.may_end_in_remark(used)
                && ends_in_remark(&record, width)
            {
                record.cells.truncate(width);
                skipped.remarks.push(row);
            }
            match self.content(&record, used, &numeric, is_set_apart)? {
                Content::Data if rows.len() == MAX_ROWS => {
                    return Err(in_row(
                        row,
                        format!("a file may have at most {MAX_ROWS} data rows: split it"),
                    ));
                }
                Content::Data => {
                    if numeric.is_empty() {
                        numeric = (0..width).filter(|&index| number::is_value(record.cell(index))).collect();
                    }
                    skipped.text.append(&mut titles);
                    rows.push(Row { record, heading: heading.take() });
                    continue;
                }
                Content::Comment => {}
                Content::Title => titles.push(row),
                Content::Text => skipped.text.push(row),
            }
            heading.get_or_insert_default().add(&record.line);
        }
        skipped.text.append(&mut titles);
        skipped.text.sort_unstable();
        Ok((rows, skipped))
    }

    /// Whether extra cells at the end of a row can safely be skipped. In CSV, an extra cell may come from a decimal
    /// comma that has moved a number into a column of text.
    fn may_end_in_remark(&self, used: &[usize]) -> bool {
        self.header.dialect.is_spaced() || used.is_empty() || used.contains(&(self.header.names.len() - 1))
    }

    /// Whether a row only repeats the units. A `%` counts only under a name that has one too.
    fn is_units(&self, record: &Record) -> bool {
        let names = &self.header.names;
        let agrees = |(cell, name): (&String, &String)| !cell.contains('%') || name.contains('%');
        is_units(record, names, self.kind.known)
            && record.cells.iter().any(|cell| !number::is_blank(cell))
            && !record.cells.iter().any(|cell| cell.contains(|c: char| c.is_ascii_digit()))
            && record.cells.iter().zip(names).all(agrees)
    }

    /// Classifies a row below the header. `numeric` lists the columns that hold numbers, once they are known.
    fn content(
        &self,
        record: &Record,
        used: &[usize],
        numeric: &[usize],
        is_set_apart: bool,
    ) -> Result<Content, Error> {
        let refuse = |cause: &str| Err(in_row(record.row, cause));
        let (width, is_spaced) = (self.header.names.len(), self.header.dialect.is_spaced());
        if record.is_unclosed {
            return refuse("a quotation mark is never closed in this row: close it or remove it");
        }
        let is_header = record.width() == width && known_names(record, self.kind.known) > 1;
        if is_header && (!record.is_comment || self.kind.is_numeric && !is_spaced) {
            let row = self.header.row;
            return refuse(&format!(
                "it names other columns than row {row}: put each table in a file of its own"
            ));
        }
        if record.is_comment {
            let has_digit = |&index: &usize| record.cell(index).contains(|c: char| c.is_ascii_digit());
            let could_be_label = !is_spaced && !used.contains(&0) && record.cells.len() >= width;
            if could_be_label && used.iter().any(has_digit) {
                return refuse(
                    "it starts like a comment but looks like data: \
                     put its first cell in quotes, or delete the row",
                );
            }
            return Ok(Content::Comment);
        }
        let has_value = |cell: &String| {
            number::begins_like_number(cell) || number::is_missing(cell) || number::is_bound(cell)
        };
        if self.kind.is_numeric && !record.cells.iter().any(has_value) {
            return Ok(Content::Title);
        }
        let is_text = match self.kind.is_numeric {
            true => !numeric.is_empty() && sections::is_text(record, &self.header, numeric, is_set_apart),
            false => sections::is_sentence(record, &self.header, is_set_apart),
        };
        if is_text {
            return Ok(Content::Text);
        }
        if record.width() > width {
            return refuse(&format!(
                "it has more cells than the header's {width}: name every column, and put a decimal \
                 comma or a label that holds the separator in quotes"
            ));
        }
        let needed = if is_spaced { Some(width - 1) } else { used.iter().copied().max() };
        if let Some(index) = needed.filter(|&index| index >= record.cells.len()) {
            return refuse(&format!(
                "it ends before the column {}: complete it, with - for no value, or start it with # to \
                 make it a comment",
                self.column(index)
            ));
        }
        Ok(Content::Data)
    }
}
