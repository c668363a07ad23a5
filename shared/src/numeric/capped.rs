//! Sums of independent counts, with "the cap or more" carried as a cell of its own.
//!
//! Every operation adds and multiplies positive numbers, so a tail of 1e-200 keeps its digits.

/// The law of a count. Cell `cap`, where the law reaches that far, holds everything from there up.
#[derive(Debug, Clone)]
pub(crate) struct Capped {
    cells: Vec<f64>,
    cap: usize,
}

impl Capped {
    /// The law of the sum of so many of each count, or of that sum without one of the given kind. There is at least one kind.
    pub fn sum(laws: &[(Self, u32)], without: Option<usize>) -> Self {
        let sums = laws
            .iter()
            .enumerate()
            .map(|(index, (law, count))| law.times(count - u32::from(without == Some(index))));
        sums.reduce(|a, b| a.plus(&b)).expect("there is at least one kind")
    }

    /// Cells beyond `cap` are gathered into it.
    pub fn new(mut cells: Vec<f64>, cap: usize) -> Self {
        if cells.len() > cap + 1 {
            let beyond: f64 = cells.drain(cap + 1..).sum();
            cells[cap] += beyond;
        }
        Self { cells, cap }
    }

    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    /// The mean of a function of the count. Its last value holds for all counts from there up.
    pub fn mean_of(&self, values: &[f64]) -> f64 {
        self.cells.iter().enumerate().map(|(count, p)| p * values[count.min(values.len() - 1)]).sum()
    }

    /// The law of the sum: a convolution.
    pub fn plus(&self, other: &Self) -> Self {
        let mut cells = Vec::new();
        convolve(&self.cells, &other.cells, self.cap, &mut cells);
        Self { cells, cap: self.cap }
    }

    /// The law of the sum of `copies` such counts, by repeated doubling.
    pub fn times(&self, copies: u32) -> Self {
        let Some(top) = copies.checked_ilog2() else { return Self::new(vec![1.0], self.cap) };
        let (mut sum, mut doubled) = (Vec::with_capacity(self.cap + 1), Vec::with_capacity(self.cap + 1));
        sum.extend(&self.cells);
        for bit in (0..top).rev() {
            convolve(&sum, &sum, self.cap, &mut doubled);
            if copies >> bit & 1 == 1 {
                convolve(&self.cells, &doubled, self.cap, &mut sum);
            } else {
                std::mem::swap(&mut sum, &mut doubled);
            }
        }
        Self { cells: sum, cap: self.cap }
    }
}

fn convolve(a: &[f64], b: &[f64], cap: usize, sum: &mut Vec<f64>) {
    sum.clear();
    sum.resize((a.len() + b.len() - 1).min(cap + 1), 0.0);
    // The probability that b carries the sum to the cap. It grows with a's count.
    let (mut enough, mut overflow) = (0.0, 0.0);
    for (count, &p) in a.iter().enumerate() {
        let below = &b[..b.len().min(cap - count)];
        sum[count..].iter_mut().zip(below).for_each(|(cell, q)| *cell += p * q);
        enough += b.get(cap - count).unwrap_or(&0.0);
        overflow += p * enough;
    }
    if let Some(cell) = sum.get_mut(cap) {
        *cell = overflow;
    }
}
