//! From U to V: the paper's generating function.
//!
//! With h PAM4 symbols in an outer symbol and s in the inner word, the coefficient of x^u·y^v in
//! W(x, y) = (1 + ((1 + x)^h − 1)·y)^L · (1 + x)^(s − hL) counts the patterns of u errors that hit
//! v of a strip's L outer symbols. Over C(s, u), that is Pr(V = v | U = u).
//!
//! The coefficients overflow for long words, so the ratios are built one error at a time: after u
//! errors that hit v outer symbols, the next hits a new one with probability h·(L − v)/(s − u).

/// The outer symbols that one outer word has in one inner word.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Strip {
    /// L.
    pub length: u32,
    /// h.
    pub width: u32,
    /// s.
    pub word: u32,
}

impl Strip {
    /// Calls `visit` with u and Pr(V = v | U = u), for u < `weights`. V stops counting at `cap`.
    pub fn for_each_weight(&self, weights: usize, cap: usize, mut visit: impl FnMut(usize, &[f64])) {
        let top = cap.min(self.length as usize);
        let mut given = vec![0.0; top + 1];
        given[0] = 1.0;
        let unhit: Vec<f64> = (0..top as u32).map(|v| f64::from(self.width * (self.length - v))).collect();
        for u in 0..weights {
            visit(u, &given[..=top.min(u)]);
            let free = f64::from(self.word) - u as f64;
            let (reached, mut arriving) = (top.min(u + 1), 0.0);
            for (cell, &unhit) in given[..reached].iter_mut().zip(&unhit) {
                let leaving = if unhit < free { *cell * (unhit / free) } else { *cell };
                *cell = *cell - leaving + arriving;
                arriving = leaving;
            }
            given[reached] += arriving;
        }
    }

    /// Pr(V = v), by total probability over Pr(U = u). V stops counting at `cap`.
    pub fn errors(&self, weights: &[f64], cap: usize) -> Vec<f64> {
        let mut law = vec![0.0; cap.min(self.length as usize) + 1];
        self.for_each_weight(weights.len(), cap, |u, given| {
            law.iter_mut().zip(given).for_each(|(cell, p)| *cell += weights[u] * p);
        });
        law
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equals_exhaustive_counting() {
        for (width, symbols) in [(3u32, 5), (5, 3), (4, 4), (6, 1)] {
            let word = width * symbols;
            for (length, cap) in (1..=symbols).flat_map(|length| [(length, 2), (length, 9)]) {
                let mut counts = vec![[0.0; 10]; word as usize + 1];
                for pattern in 0..1u32 << word {
                    let hit =
                        (0..length).filter(|i| pattern >> (i * width) & ((1 << width) - 1) != 0).count();
                    counts[pattern.count_ones() as usize][hit.min(cap)] += 1.0;
                }
                Strip { length, width, word }.for_each_weight(counts.len(), cap, |u, given| {
                    let total: f64 = counts[u].iter().sum();
                    for (v, count) in counts[u].iter().enumerate() {
                        assert!(
                            (given.get(v).unwrap_or(&0.0) - count / total).abs() < 1e-13,
                            "u = {u}, v = {v}"
                        );
                    }
                });
            }
        }
    }
}
