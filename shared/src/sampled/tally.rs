//! Weighted counts of V, for one form of stretch at one SNR.

use serde::{Deserialize, Serialize};

use super::stretch::Stretch;
use crate::stages::{Block, LANES};

/// V is counted up to this, which is well past the largest T.
pub(super) const MOST_COUNTED: usize = 48;

/// A sum in independent parts, one from each lane, whose scatter gives its standard error.
pub(super) type Parts = [f32; LANES];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Tally {
    /// The weights of all stretches.
    pub weights: Parts,
    /// The same, each times the stretch's pre-FEC BER.
    pub line_errors: Parts,
    /// For each of the form's shares, from V = 0 to the largest that was seen.
    pub cells: Vec<Vec<Cell>>,
}

/// The stretches with one value of V, averaged over the outer words in them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Cell {
    pub weights: Parts,
    /// The weights, each times the wrong bits in those V symbols.
    pub bits: f32,
}

impl Tally {
    pub fn new(form: &Stretch) -> Self {
        Self { cells: vec![Vec::new(); form.shares.len()], ..Self::default() }
    }

    /// Counts the stretches of a block that has been received.
    pub fn count(&mut self, form: &Stretch, block: &Block, weights: &Parts) {
        add(&mut self.weights, weights);
        let ber = |lane: usize| block.line_errors[lane] as f32 / block.line_bits as f32;
        add(&mut self.line_errors, &std::array::from_fn(|lane| weights[lane] * ber(lane)));
        let weights = weights.map(|weight| weight / form.strips as f32);
        for (share, cells) in form.shares.iter().zip(&mut self.cells) {
            for strip in 0..form.strips {
                let (mut wrong, mut bits) = ([0; LANES], [0; LANES]);
                for row in 0..share.rows {
                    let first = row * form.slots + form.first_slot(strip, share.length(row));
                    for errors in (first..first + share.length(row)).map(|index| block.errors(index)) {
                        wrong = std::array::from_fn(|lane| wrong[lane] + u32::from(errors[lane] != 0));
                        bits = std::array::from_fn(|lane| bits[lane] + errors[lane].count_ones());
                    }
                }
                for lane in 0..LANES {
                    let cell = cell(cells, MOST_COUNTED.min(wrong[lane] as usize));
                    cell.weights[lane] += weights[lane];
                    cell.bits += weights[lane] * bits[lane] as f32;
                }
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        add(&mut self.weights, &other.weights);
        add(&mut self.line_errors, &other.line_errors);
        for (cells, others) in self.cells.iter_mut().zip(&other.cells) {
            for (wrong, other) in others.iter().enumerate() {
                let cell = cell(cells, wrong);
                add(&mut cell.weights, &other.weights);
                cell.bits += other.bits;
            }
        }
    }

    /// Whether stored counts could have come from this form.
    pub fn fits(&self, form: &Stretch) -> bool {
        let cells = self.cells.iter().flatten().flat_map(|cell| cell.weights.iter().chain([&cell.bits]));
        let short = |(cells, share): (&Vec<Cell>, &super::stretch::Share)| {
            cells.len() <= 1 + MOST_COUNTED.min(share.symbols())
        };
        self.cells.len() == form.shares.len()
            && self.cells.iter().zip(&form.shares).all(short)
            && cells.chain(&self.weights).chain(&self.line_errors).all(|sum| (0.0..1e30).contains(sum))
    }
}

fn cell(cells: &mut Vec<Cell>, wrong: usize) -> &mut Cell {
    if cells.len() <= wrong {
        cells.resize_with(wrong + 1, Cell::default);
    }
    &mut cells[wrong]
}

pub(super) fn add(sum: &mut Parts, part: &Parts) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
}
