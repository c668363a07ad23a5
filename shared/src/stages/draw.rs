//! The independent random variables that a block is made from, for a sampler that draws and changes them itself.

use super::{Block, Row};

/// On PAM6 a level comes with this many spare random bits below it, which put its point inside the cross.
pub(super) const SPARE_BITS: u32 = 4;

/// Under the true law each level is uniform and each innovation standard normal, whatever the modulation and the noise.
#[derive(Clone)]
pub(crate) struct Draw {
    /// The number of each row's level on the line, above any spare bits. The encoder replaces those of parity.
    pub levels: Vec<Row<i32>>,
    /// The noise in units of σ, or the innovations of coloured noise.
    pub noise: Vec<Row<f32>>,
    pub spare_bits: u32,
}

impl Draw {
    /// Buffers that suit this block.
    pub fn like(block: &Block) -> Self {
        let spare_bits = if block.layout.constellation.symbols > 1 { SPARE_BITS } else { 0 };
        Self { levels: block.levels.clone(), noise: block.noise.clone(), spare_bits }
    }

    #[inline(always)]
    pub fn level(&self, row: usize, lane: usize) -> i32 {
        self.levels[row][lane] >> self.spare_bits
    }

    pub fn set_level(&mut self, row: usize, lane: usize, level: i32) {
        self.levels[row][lane] += (level - self.level(row, lane)) << self.spare_bits;
    }
}
