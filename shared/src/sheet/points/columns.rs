//! Decides which columns are x, error rates and labels, from the header or from the user's list.

use super::names::{Meaning, Measure, Scale, meaning, scale_in, share_a_word};
use crate::{
    Error,
    error::{invalid, require},
    quantity::{Unit, quoted},
    sheet::{
        OWN_OUTPUT_COLUMN,
        grid::{Grid, listed},
        header::folded,
        in_row, number,
    },
    units::{Axis, Metric},
};

/// What a column is used for.
#[derive(Clone, PartialEq)]
pub(super) enum ColumnUse {
    Holds(Meaning),
    Label,
    Unread,
}

impl ColumnUse {
    pub fn measure(&self) -> Option<Measure> {
        match self {
            Self::Holds(meaning) => Some(meaning.measure),
            _ => None,
        }
    }

    pub fn axis(&self) -> Option<Axis> {
        match self.measure()? {
            Measure::X(axis) => Some(axis),
            Measure::Y(_) => None,
        }
    }

    /// The name that [`as_given`] takes for it.
    pub fn key(&self) -> String {
        let Self::Holds(Meaning { measure, scale, .. }) = self else {
            return if *self == Self::Label { "label" } else { "-" }.into();
        };
        let name = match measure {
            Measure::X(Axis::PreFecBer) => "pre_fec_ber".into(),
            Measure::X(axis) => format!("{}_db", axis.name()),
            Measure::Y(metric) => metric.name().into(),
        };
        if *scale == Scale::Log10 { format!("log10_{name}") } else { name }
    }
}

/// One error rate against one x.
pub(super) struct Curve {
    pub x: usize,
    pub y: usize,
    pub metric: Metric,
    /// What the header adds to the label of its points.
    pub tag: String,
}

/// The columns that could be x, and the columns of error rates that belong to them.
type Block = (Vec<usize>, Vec<(usize, Metric)>);

/// The roles that the header gives.
pub(super) fn as_named(names: &[String]) -> Vec<ColumnUse> {
    let label = names.iter().position(|name| ["label", "name", "series"].contains(&&*folded(name)));
    let is_own_result = names.iter().any(|name| name == OWN_OUTPUT_COLUMN);
    let role = |(index, name): (usize, &String)| match meaning(name) {
        // In our own output this column is the threshold, and not the point at which the error rates were computed.
        _ if is_own_result && name == "pre_fec_ber" => ColumnUse::Unread,
        Some(meaning) => ColumnUse::Holds(meaning),
        None if label == Some(index) => ColumnUse::Label,
        None => ColumnUse::Unread,
    };
    let mut roles: Vec<ColumnUse> = names.iter().enumerate().map(role).collect();
    // Beside "Coded BER", a plain "BER" is the BER before decoding.
    let says_after = |role: &ColumnUse| matches!(role, ColumnUse::Holds(Meaning { measure: Measure::Y(Metric::Ber), is_bare_ber: false, tag, .. }) if tag.is_empty());
    if roles.iter().any(says_after) {
        for role in &mut roles {
            if let ColumnUse::Holds(Meaning { measure, is_bare_ber: true, .. }) = role {
                *measure = Measure::X(Axis::PreFecBer);
            }
        }
    }
    roles
}

/// The roles in a list such as `snr_db,-,fer`. Columns past its end are not read.
pub(super) fn as_given(list: &str, grid: &Grid) -> Result<Vec<ColumnUse>, Error> {
    let (given, names): (Vec<&str>, _) = (list.split(',').map(str::trim).collect(), &grid.header.names);
    require!(
        given.len() <= names.len(),
        "columns",
        "{} columns are named, and the file has {}: {}",
        given.len(),
        names.len(),
        described(grid)
    );
    let role = |(index, name): (usize, &String)| match given.get(index).copied().unwrap_or("-") {
        "-" | "" => Ok(ColumnUse::Unread),
        "label" => Ok(ColumnUse::Label),
        key => {
            let mut said = meaning(key).ok_or_else(|| {
                invalid!(
                    "columns",
                    "{} is no kind of column: use snr_db, esn0_db, ebn0_db, pre_fec_ber, fer, cer, flr, \
                     ber, label, or - to skip one",
                    quoted(key)
                )
            })?;
            if said.scale == Scale::Plain {
                said.scale = scale_in(name);
            }
            if let Some(named) = meaning(name).filter(|_| said.tag.is_empty()) {
                said.tag = named.tag;
            }
            Ok(ColumnUse::Holds(Meaning { is_bare_ber: false, ..said }))
        }
    };
    names.iter().enumerate().map(role).collect()
}

/// Adds a note if the user calls a column a BER and the header calls it a word or frame error rate, or the reverse. The
/// user has then probably miscounted the columns.
pub(super) fn note_contradiction(grid: &mut Grid, roles: &[ColumnUse]) {
    for (index, role) in roles.iter().enumerate() {
        let named = meaning(&grid.header.names[index]).map(|named| named.measure);
        if let (Some(Measure::Y(named)), Some(Measure::Y(given))) = (named, role.measure())
            && (named == Metric::Ber) != (given == Metric::Ber)
        {
            let (row, column) = (grid.header.row, grid.column(index));
            grid.notes.push(format!("row {row}: the column {column} is read as {}", given.name()));
        }
    }
}

/// The file's columns, for a message.
fn described(grid: &Grid) -> String {
    let names = &grid.header.names;
    let column = |index: usize| match (names[index].as_str(), group(grid, index)) {
        ("", _) => format!("{} (no name)", index + 1),
        (name, "") => format!("{} {}", index + 1, quoted(name)),
        (name, group) => format!("{} {}", index + 1, quoted(&format!("{group}: {name}"))),
    };
    listed(&(0..names.len()).map(column).collect::<Vec<_>>(), 20)
}

/// What the row above the header says of this column.
pub(super) fn group(grid: &Grid, index: usize) -> &str {
    let left = grid.header.groups.iter().take(index + 1);
    left.rev().find(|group| !group.is_empty()).map_or("", String::as_str)
}

/// An error that asks the user to say what the columns are.
fn ask(grid: &Grid, cause: &str) -> Error {
    invalid!("columns", "row {}: {cause}. The columns are {}", grid.header.row, described(grid))
}

/// Checks that there is an x and an error rate. It asks what the columns are only if an answer could help.
pub(super) fn check(grid: &mut Grid, roles: &[ColumnUse]) -> Result<(), Error> {
    let has_x = roles.iter().any(|role| role.axis().is_some());
    let has_y = roles.iter().any(|role| matches!(role.measure(), Some(Measure::Y(_))));
    let cause = match (has_x, has_y) {
        (true, true) => return Ok(()),
        (false, false) => "no row names the columns in a way that is known, such as snr_db,fer",
        (false, true) => "no column says what x is: snr_db, esn0_db, ebn0_db or pre_fec_ber",
        (true, false) => "no column says which error rate it has: fer, cer, flr or ber",
    };
    let rows = grid.rows(&[])?;
    let numbers = |index: usize| {
        let cells = rows.iter().map(move |row| number::without_remark(row.record.cell(index)).0);
        cells.filter_map(|cell| {
            number::finite(cell, Unit::Probability).or_else(|_| number::decibels(cell)).ok()
        })
    };
    let could_be_rate = |index: usize| {
        let name = &grid.header.names[index];
        let is_level = meaning(name)
            .is_some_and(|named| matches!(named.measure, Measure::X(axis) if axis != Axis::PreFecBer));
        let is_scaled = name.contains('%') || folded(name).contains("log");
        !is_level && numbers(index).any(|value| is_scaled || value < 0.0 || value.fract() != 0.0)
    };
    let lack = match (0..roles.len()).filter(|&index| numbers(index).next().is_some()).nth(1) {
        None => "fewer than two columns hold numbers",
        Some(_) if !(0..roles.len()).any(could_be_rate) => "no column holds error rates",
        Some(_) => return Err(ask(grid, cause)),
    };
    let fix = "give each point an x and an error rate, such as snr_db and fer";
    Err(in_row(grid.header.row, format!("{lack}: {fix}. The columns are {}", described(grid))))
}

/// Whether the x in column `later` only describes the same rows as column `first`, as `slicer_snr_db` does beside
/// `snr_db`. Otherwise it is the x of the error rates to its right.
fn is_second_measure(grid: &Grid, roles: &[ColumnUse], first: usize, later: usize) -> bool {
    let names = &grid.header.names;
    let has_tag = |x: usize| matches!(&roles[x], ColumnUse::Holds(meaning) if !meaning.tag.is_empty());
    let mut rates = (later + 1..roles.len())
        .take_while(|&y| roles[y].axis().is_none())
        .filter(|&y| roles[y].measure().is_some());
    !has_tag(first)
        && has_tag(later)
        && group(grid, first) == group(grid, later)
        && !rates.any(|y| share_a_word(&names[later], &names[y]) || roles[..later].contains(&roles[y]))
}

/// Adds a note on which error rate has which x, if the x columns have different names.
fn note_pairs(grid: &mut Grid, curves: &[Curve]) {
    let names = &grid.header.names;
    if curves.iter().any(|curve| names[curve.x] != names[curves[0].x]) {
        let pair = |curve: &Curve| format!("{} against {}", grid.column(curve.y), grid.column(curve.x));
        let pairs = listed(&curves.iter().map(pair).collect::<Vec<_>>(), 6);
        grid.notes.push(format!(
            "row {}: each error rate is read against the x to its left: {pairs}",
            grid.header.row
        ));
    }
}

/// Gives each error rate its x. An x that comes again after an error rate starts another curve.
///
/// If several columns could be the x of a curve, the first is used. An SNR or Es/N0 is preferred to Eb/N0, because it
/// does not depend on the rate.
pub(super) fn curves(grid: &mut Grid, roles: &[ColumnUse], is_given: bool) -> Result<Vec<Curve>, Error> {
    let mut blocks: Vec<Block> = Vec::new();
    for (index, role) in roles.iter().enumerate() {
        let Some(measure) = role.measure() else { continue };
        let is_again = |xs: &[usize]| {
            let is_same = |x: usize| roles[x].measure() == Some(measure);
            xs.iter().any(|&x| is_given || is_same(x))
                && (is_given || !xs.iter().any(|&x| is_same(x) && is_second_measure(grid, roles, x, index)))
        };
        if blocks.last().is_none_or(|(xs, ys)| role.axis().is_some() && !ys.is_empty() && is_again(xs)) {
            blocks.push(Default::default());
        }
        match (measure, blocks.last_mut()) {
            (Measure::X(_), Some((xs, _))) => xs.push(index),
            (Measure::Y(metric), Some((_, ys))) => ys.push((index, metric)),
            _ => {}
        }
    }
    // Columns in the order y, x, y, x would be paired wrongly, so they are refused.
    if blocks.len() > 1
        && (blocks[0].0.first() > blocks[0].1.first().map(|(y, _)| y)
            || blocks.iter().any(|(_, ys)| ys.is_empty()))
    {
        return Err(ask(grid, "x comes more than once, and each must stand to the left of its error rates"));
    }
    let mut curves: Vec<Curve> = Vec::new();
    for (xs, ys) in blocks {
        let x = x_among(grid, roles, &xs)?;
        if curves.first().is_some_and(|first| roles[first.x].axis() != roles[x].axis()) {
            return Err(ask(grid, "the curves have x in different units, and a file can have one"));
        }
        for (y, metric) in ys {
            let ColumnUse::Holds(Meaning { tag, .. }) = &roles[y] else { continue };
            let duplicate = curves.iter().find(|other| other.x == x && roles[other.y] == roles[y]);
            match duplicate.filter(|duplicate| !is_given && group(grid, duplicate.y) == group(grid, y)) {
                Some(duplicate) => return Err(grid.duplicate_columns(duplicate.y, y)),
                None => curves.push(Curve { x, y, metric, tag: tag.clone() }),
            }
        }
    }
    if !is_given {
        note_pairs(grid, &curves);
    }
    label_distinctly(grid, &mut curves);
    Ok(curves)
}

fn x_among(grid: &mut Grid, roles: &[ColumnUse], xs: &[usize]) -> Result<usize, Error> {
    let needs_no_rate = xs.iter().any(|&x| matches!(roles[x].axis(), Some(Axis::Snr | Axis::EsN0)));
    let drawbacks = |x: usize| match &roles[x] {
        ColumnUse::Holds(Meaning { is_bare_ber, tag, .. }) => {
            (*is_bare_ber, !tag.is_empty(), needs_no_rate && roles[x].axis() == Some(Axis::EbN0))
        }
        _ => (true, true, true),
    };
    let x = xs.iter().copied().min_by_key(|&x| drawbacks(x)).unwrap_or_default();
    if let Some(&duplicate) = xs.iter().find(|&&other| other != x && roles[other] == roles[x]) {
        return Err(grid.duplicate_columns(x.min(duplicate), x.max(duplicate)));
    }
    let (row, name) = (grid.header.row, grid.column(x));
    if xs.len() > 1 {
        grid.notes.push(format!("row {row}: several columns could be x, and {name} is used"));
    } else if let (Some(axis), (true, ..) | (_, true, _)) = (roles[x].axis(), drawbacks(x)) {
        grid.notes.push(format!("row {row}: the column {name} is taken as {}", axis.label()));
    }
    Ok(x)
}

/// Gives curves that would share a legend entry the name of their group or their column.
fn label_distinctly(grid: &Grid, curves: &mut [Curve]) {
    let is_alike = |a: &Curve, b: &Curve| a.y != b.y && a.metric == b.metric && a.tag == b.tag;
    if !curves.iter().any(|a| curves.iter().any(|b| is_alike(a, b))) {
        return;
    }
    let names = &grid.header.names;
    for curve in curves {
        let name = &names[curve.y];
        let is_own = !name.is_empty() && names.iter().filter(|other| *other == name).count() == 1;
        curve.tag = match (group(grid, curve.y), is_own) {
            ("", true) => name.clone(),
            ("", false) => format!("Column {}", curve.y + 1),
            (group, true) => format!("{group}, {name}"),
            (group, false) => group.into(),
        };
    }
}
