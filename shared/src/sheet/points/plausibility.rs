//! Columns whose numbers show that they do not hold what their names suggest.

use super::{
    columns::{ColumnUse, group},
    names::{Meaning, Measure, Scale},
    probability,
};
use crate::{
    quantity::{Unit, quoted},
    sheet::{
        grid::{Grid, Row},
        number,
    },
    units::Metric,
};

/// The search for quotients takes cubic time, so it is skipped if there are more columns of error rates than this.
const MOST_COMPARED: usize = 12;

/// How far a quotient of numbers that were rounded to two digits may be from the true one.
const ROUNDING: f64 = 0.06;

/// The columns of error rates.
fn error_rates(roles: &[ColumnUse]) -> Vec<(usize, Meaning)> {
    let rate = |(index, role): (usize, &ColumnUse)| match role {
        ColumnUse::Holds(meaning) if role.axis().is_none() => Some((index, meaning.clone())),
        _ => None,
    };
    roles.iter().enumerate().filter_map(rate).collect()
}

/// Leaves unread a column that is one error rate divided by another in every row.
pub(super) fn drop_quotients(rows: &[Row], roles: &mut [ColumnUse]) {
    let mut rates = error_rates(roles);
    rates.retain(|(_, meaning)| meaning.scale == Scale::Plain);
    if !(3..=MOST_COMPARED).contains(&rates.len()) {
        return;
    }
    let column = |&(index, _): &(usize, Meaning)| {
        rows.iter()
            .map(|row| number::finite(row.record.cell(index), Unit::Probability).unwrap_or(0.0))
            .collect()
    };
    let values: Vec<Vec<f64>> = rates.iter().map(column).collect();
    let is_quotient = |own: &[f64], above: &[f64], below: &[f64]| {
        let mut given = (0..own.len()).filter(|&at| own[at] > 0.0 && above[at] > 0.0 && below[at] > 0.0);
        // If c = a/b then b = a/c too. The quotient is the largest of the three.
        given.clone().nth(1).is_some()
            && given.all(|at| {
                own[at] > above[at].max(below[at]) && (own[at] * below[at] / above[at] - 1.0).abs() < ROUNDING
            })
    };
    for ((index, meaning), own) in rates.iter().zip(&values) {
        let alike = || rates.iter().zip(&values).filter(|((_, other), _)| other.measure == meaning.measure);
        if !meaning.tag.is_empty()
            && alike().any(|(_, above)| alike().any(|(_, below)| is_quotient(own, above, below)))
        {
            roles[*index] = ColumnUse::Unread;
        }
    }
}

/// Notes a post-FEC BER that exceeds the CER or FER of its row, which it cannot: each wrong bit lies in a lost word.
/// A column that is only named BER, and is more than twice too high, was counted before decoding and is left unread.
pub(super) fn check_ber(grid: &mut Grid, rows: &[Row], roles: &mut [ColumnUse]) {
    let rates = error_rates(roles);
    let is_plain = |meaning: &Meaning| ["", "BLER", "WER", "PER"].contains(&meaning.tag.as_str());
    let plain = |metrics: &[Metric]| {
        let is_wanted =
            |meaning: &Meaning| metrics.iter().any(|&metric| meaning.measure == Measure::Y(metric));
        rates.iter().filter(|(_, meaning)| is_plain(meaning) && is_wanted(meaning)).collect::<Vec<_>>()
    };
    let word_rates = plain(&[Metric::Cer, Metric::Fer]);
    for (bits, bit_rate) in plain(&[Metric::Ber]) {
        let is_same_curve = |words: usize| {
            let between = &roles[words.min(*bits)..words.max(*bits)];
            let has_several_x =
                |x: &ColumnUse| x.axis().is_some() && roles.iter().filter(|role| *role == x).count() > 1;
            group(grid, words) == group(grid, *bits) && !between.iter().any(has_several_x)
        };
        let Some((words, word_rate)) = word_rates.iter().find(|(words, _)| is_same_curve(*words)) else {
            continue;
        };
        let excess = |row: &Row| {
            let value =
                |index, scale| probability(number::without_remark(row.record.cell(index)).0, scale).ok();
            let (ber, cer) = value(*bits, bit_rate.scale).zip(value(*words, word_rate.scale))?;
            // A CER of 0 may be a small value that was rounded, so it never counts as far below the BER.
            (ber > cer && !number::marks_no_errors(ber)).then_some(cer > 0.0 && ber > 2.0 * cer)
        };
        let far = rows.iter().find(|row| excess(row) == Some(true));
        let Some(row) = far.or_else(|| rows.iter().find(|row| excess(row).is_some())) else { continue };
        let is_dropped = far.is_some() && bit_rate.is_bare_ber;
        let shown =
            |index| format!("{} in the column {}", quoted(row.record.cell(index)), grid.column(index));
        let note = format!(
            "row {}: a post-FEC BER cannot exceed the error rate of its words, but {} exceeds {}{}; if that BER \
             was counted before decoding, name its column pre_fec_ber",
            row.record.row,
            shown(*bits),
            shown(*words),
            if is_dropped { ", so it is not drawn" } else { "" }
        );
        grid.notes.push(note);
        if is_dropped {
            roles[*bits] = ColumnUse::Unread;
        }
    }
}
