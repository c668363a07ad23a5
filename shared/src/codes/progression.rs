//! A polynomial's values at consecutive powers of α, as a sum of slices of tables.

use super::field::Field;

/// The geometric progressions a, a·r, a·r², … of one ratio and length, for every a.
///
/// Multiplying by r leads round in cycles. Each cycle is written out once, and on for one length more.
pub(super) struct Progressions {
    length: usize,
    /// Where each element stands in `cycles`.
    starts: Vec<u32>,
    cycles: Vec<u16>,
}

impl Progressions {
    /// With the ratio α^exponent, for an exponent of at most the field's order.
    pub fn new(field: &Field, exponent: usize, length: usize) -> Self {
        const UNSEEN: u32 = u32::MAX;
        let (mut starts, mut cycles) = (vec![UNSEEN; field.order + 1], Vec::new());
        for first in 0..=field.order as u16 {
            let (mut element, start) = (first, cycles.len());
            while starts[usize::from(element)] == UNSEEN {
                starts[usize::from(element)] = cycles.len() as u32;
                cycles.push(element);
                element = field.shift(element, exponent);
            }
            if cycles.len() > start {
                (start..start + length - 1).for_each(|again| cycles.push(cycles[again]));
            }
        }
        Self { length, starts, cycles }
    }

    /// The progression that begins with `first`.
    #[inline]
    pub fn from(&self, first: u16) -> &[u16] {
        &self.cycles[self.starts[usize::from(first)] as usize..][..self.length]
    }

    /// Sets `values` to the sum of one progression from each table, beginning with its term.
    pub fn sum<'a>(tables: &[Self], terms: impl Iterator<Item = &'a u16>, values: &mut [u16]) {
        values.fill(0);
        for (table, &term) in tables.iter().zip(terms) {
            values.iter_mut().zip(table.from(term)).for_each(|(value, part)| *value ^= part);
        }
    }
}
