//! Weighted counts of V, for one form of stretch at one SNR.

use std::array;

use serde::{Deserialize, Serialize};

use super::{
    mixture::Drawn,
    stretch::{Share, Stretch},
    tilt::ByTilt,
};
use crate::stages::{Block, LANES};

/// V is counted up to this, which is well past the largest T.
pub(super) const MOST_COUNTED: usize = 48;

/// A sum in independent parts, one from each lane, whose scatter gives its standard error.
pub(super) type Parts = [f32; LANES];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Tally {
    /// The stretches in each part.
    pub stretches: u32,
    /// Their weights, each times the stretch's pre-FEC BER.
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
    /// The weights, shared among the tilts that are likely to give those stretches.
    pub origins: ByTilt,
}

impl Tally {
    pub fn new(form: &Stretch) -> Self {
        Self { cells: vec![Vec::new(); form.shares.len()], ..Self::default() }
    }

    /// Counts the stretches of a block that has been received. A burst is under way from state `in_burst` on.
    pub fn count(&mut self, form: &Stretch, block: &Block, drawn: &Drawn, in_burst: u8) {
        self.stretches += 1;
        let ber = |lane: usize| block.line_errors[lane] as f32 / block.line_bits as f32;
        add(&mut self.line_errors, &array::from_fn(|lane| drawn.weights[lane] * ber(lane)));
        let weights = drawn.weights.map(|weight| weight / form.strips as f32);
        for (share, cells) in form.shares.iter().zip(&mut self.cells) {
            let [starts, ends]: [[u32; LANES]; 2] = [0, share.rows].map(|row| {
                array::from_fn(|lane| {
                    let is_quiet =
                        |row: &usize| drawn.states[block.lead + row * form.row_symbols - 1][lane] < in_burst;
                    let last = row + share.overrun;
                    (row..last).step_by(form.group).find(is_quiet).unwrap_or(last) as u32
                })
            });
            for strip in 0..form.strips {
                let (mut wrong, mut bits) = ([0; LANES], [0; LANES]);
                for row in 0..share.rows + share.overrun {
                    let is_inside = |lane: usize| (starts[lane] <= row as u32) & ((row as u32) < ends[lane]);
                    let first = row * form.slots + form.first_slot(strip, share.length(row));
                    for errors in (first..first + share.length(row)).map(|index| block.errors(index)) {
                        let errors: [u32; LANES] =
                            array::from_fn(|lane| if is_inside(lane) { errors[lane] } else { 0 });
                        wrong =
                            array::from_fn(|lane| u32::wrapping_add(wrong[lane], (errors[lane] != 0).into()));
                        bits =
                            array::from_fn(|lane| u32::wrapping_add(bits[lane], errors[lane].count_ones()));
                    }
                }
                let clean = array::from_fn(|lane| if wrong[lane] == 0 { weights[lane] } else { 0.0 });
                add(&mut cell(cells, 0).weights, &clean);
                for lane in (0..LANES).filter(|&lane| wrong[lane] > 0) {
                    let cell = cell(cells, MOST_COUNTED.min(wrong[lane] as usize));
                    cell.weights[lane] += weights[lane];
                    cell.bits += weights[lane] * bits[lane] as f32;
                    add(&mut cell.origins, &drawn.origins[lane].map(|origin| origin * weights[lane]));
                }
            }
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.stretches = self.stretches.saturating_add(other.stretches);
        add(&mut self.line_errors, &other.line_errors);
        for (cells, others) in self.cells.iter_mut().zip(&other.cells) {
            for (wrong, other) in others.iter().enumerate() {
                let cell = cell(cells, wrong);
                add(&mut cell.weights, &other.weights);
                add(&mut cell.origins, &other.origins);
                cell.bits += other.bits;
            }
        }
    }

    /// Whether stored counts could have come from this form.
    pub fn fits(&self, form: &Stretch) -> bool {
        let cells = self
            .cells
            .iter()
            .flatten()
            .flat_map(|cell| cell.weights.iter().chain(&cell.origins).chain([&cell.bits]));
        let short =
            |(cells, share): (&Vec<Cell>, &Share)| cells.len() <= 1 + MOST_COUNTED.min(share.symbols());
        self.cells.len() == form.shares.len()
            && self.cells.iter().zip(&form.shares).all(short)
            && cells.chain(&self.line_errors).all(|sum| (0.0..1e30).contains(sum))
    }
}

fn cell(cells: &mut Vec<Cell>, wrong: usize) -> &mut Cell {
    if cells.len() <= wrong {
        cells.resize_with(wrong + 1, Cell::default);
    }
    &mut cells[wrong]
}

pub(super) fn add<const N: usize>(sum: &mut [f32; N], part: &[f32; N]) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
}
