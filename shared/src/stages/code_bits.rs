//! Which line symbols carry each bit of an inner word, for a sampler that aims at single bits.

use super::{Block, Stages};

/// One bit of a word. A point is written as 8 times its second level plus its first.
struct CodeBit {
    /// The first line symbol of its point, counted within the word.
    symbol: usize,
    /// The sets of points in which it is 0 and 1.
    points: [u64; 2],
}

/// The bits of the inner code on the line.
pub(crate) struct CodeBits {
    bits: Vec<CodeBit>,
    precode: bool,
}

/// One inner word in one lane of a block.
#[derive(Clone, Copy)]
pub(crate) struct WordInLane<'a> {
    pub block: &'a Block,
    pub word: usize,
    pub lane: usize,
}

impl CodeBits {
    pub fn new(stages: &Stages) -> Self {
        let (layout, constellation) = (stages.layout, stages.layout.constellation);
        let [symbols, label_bits] = [constellation.symbols, constellation.bits].map(|count| count as usize);
        let bit = |position: usize| {
            let (labelling, point, shift, pad) = match position
                .checked_sub(layout.partitioned_points * symbols)
            {
                None => (
                    constellation.partitioned_points,
                    position / symbols,
                    symbols - 1 - position % symbols,
                    0,
                ),
                Some(past) => {
                    let (point, in_label) = (past / label_bits, past % label_bits);
                    let pad = (position - in_label + label_bits).saturating_sub(layout.bits);
                    (constellation.points, layout.partitioned_points + point, label_bits - 1 - in_label, pad)
                }
            };
            let mut points = [0; 2];
            for (label, [first, second]) in labelling.iter().enumerate().step_by(1 << pad) {
                points[label >> shift & 1] |= 1 << (8 * second + first);
            }
            CodeBit { symbol: point * symbols, points }
        };
        Self { bits: (0..layout.bits).map(bit).collect(), precode: stages.equaliser.precode }
    }

    /// The positions at which the decoded word differs from the one that was sent.
    pub fn errors<'a>(&'a self, at: WordInLane<'a>) -> impl Iterator<Item = usize> + 'a {
        let llrs = &at.block.llrs[at.word * self.bits.len()..];
        (0..self.bits.len()).filter(move |&position| {
            let (bit, decoded) = (&self.bits[position], llrs[position][at.lane].is_sign_negative());
            bit.points[usize::from(decoded)] & set_of(self.point(bit, at).map(|(_, level)| level)) == 0
        })
    }

    /// Each row and step of ±1 such that this bit changes if that row's level, before precoding, moves by that step.
    pub fn flipping_steps(
        &self,
        position: usize,
        at: WordInLane,
    ) -> impl Iterator<Item = (usize, i32)> + use<> {
        let (bit, constellation) = (&self.bits[position], at.block.layout.constellation);
        let (point, count, wraps) = (self.point(bit, at), constellation.levels() as i32, self.precode);
        let sent = point.map(|(_, level)| level);
        let flipped = bit.points[usize::from(bit.points[0] & set_of(sent) != 0)];
        let moves = [(0, 1), (0, -1), (1, 1), (1, -1)].into_iter().take(2 * constellation.symbols as usize);
        moves.filter_map(move |(symbol, step): (usize, i32)| {
            let mut moved = sent;
            moved[symbol] = (sent[symbol] + step + count) % count;
            let flips = (wraps || moved[symbol] == sent[symbol] + step) && flipped & set_of(moved) != 0;
            flips.then_some((point[symbol].0, step))
        })
    }

    /// The row and the level before precoding of each symbol of this bit's point. A point of one symbol has 0 as its
    /// second level.
    fn point(&self, bit: &CodeBit, WordInLane { block, word, lane }: WordInLane) -> [(usize, i32); 2] {
        let ((first, step), constellation) = (block.first_row_and_step(word), block.layout.constellation);
        let count = constellation.levels() as i32;
        let symbol = |row: usize| {
            let sum = block.levels[row][lane] + if self.precode { block.levels[row - 1][lane] } else { 0 };
            (row, if sum < count { sum } else { sum - count })
        };
        let row = first + bit.symbol * step;
        [symbol(row), if constellation.symbols > 1 { symbol(row + step) } else { (row, 0) }]
    }
}

/// The set of the one point with these levels.
fn set_of([first, second]: [i32; 2]) -> u64 {
    1 << (8 * second + first)
}
