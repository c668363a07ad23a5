//! Weighted counts of V from importance sampling, for one form of stretch at one SNR.

use serde::{Deserialize, Serialize};

use super::{
    proposals::ByKind,
    simulator::Counts,
    stretch::{MOST_PLACES, Stretch},
};
use crate::stages::LANES;

/// V is counted up to this, which is well past the largest T.
pub(crate) const MOST_COUNTED: usize = 48;

/// Pr(V ≥ v) is also counted place by place, up to this v.
pub(super) const TAILS_BY_PLACE: usize = 6;

/// A sum in independent parts, one from each lane, whose scatter gives its standard error.
pub(super) type Parts = [f32; LANES];

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct WeightedTally {
    /// The stretches in each part.
    pub stretches: u32,
    /// The sum of their weights, each times the stretch's pre-FEC BER.
    pub line_errors: Parts,
    /// For each thing that [`Stretch::most_wrong`] lists, from V = 0 to the largest that was seen.
    pub bins: Vec<Vec<Bin>>,
    /// For each share and then each place, from v = 1: the strips with V ≥ v. Empty where a row has one place.
    pub places: Vec<[PlaceSums; TAILS_BY_PLACE]>,
    /// By the largest V of a stretch: the weights, shared among the kinds of proposal that are likely to have drawn it.
    pub origins: Vec<ByKind>,
}

/// The stretches with one value of V, averaged over the outer words in them.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct Bin {
    pub weights: Parts,
    /// The weights, each times the wrong bits in those V symbols.
    pub bits: f32,
}

/// The weights of some strips in one place, averaged over the strips there.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(super) struct PlaceSums {
    pub weights: f32,
    /// The root of the sum of their squares, which unlike that sum does not underflow.
    pub norm: f32,
}

impl PlaceSums {
    fn add(&mut self, other: Self) {
        self.weights += other.weights;
        self.norm = (f64::from(self.norm).powi(2) + f64::from(other.norm).powi(2)).sqrt() as f32;
    }
}

impl WeightedTally {
    pub fn new(form: &Stretch) -> Self {
        Self { bins: vec![Vec::new(); form.most_wrong().count()], ..Self::default() }
    }

    /// Counts the stretch in one lane.
    pub fn count(&mut self, form: &Stretch, counts: &Counts, lane: usize, weight: f32, origins: &ByKind) {
        let (strips, places) = (form.strips(), form.places());
        let each = weight / strips as f32;
        for (index, (wrong, bits)) in counts.of_lane(lane).enumerate() {
            let bin = grown(&mut self.bins[index / strips], wrong.min(MOST_COUNTED));
            bin.weights[lane] += each;
            bin.bits += each * bits as f32;
        }
        if form.rows > 1 {
            self.count_rows(form, counts, lane, each / form.rows as f32);
        }
        if places > 1 && counts.largest[lane] > 0 {
            self.places.resize(form.shares.len() * places, Default::default());
            let mut wrong = counts.of_lane(lane).map(|(wrong, _)| wrong);
            for of_share in self.places.chunks_mut(places) {
                // The strips of a place often fail together, so they make one sample.
                let mut hits = [[0.0; TAILS_BY_PLACE]; MOST_PLACES];
                for (strip, wrong) in (0..strips).zip(wrong.by_ref()).filter(|&(_, wrong)| wrong > 0) {
                    let place = form.place_of(strip);
                    hits[place]
                        .iter_mut()
                        .take(wrong)
                        .for_each(|hits| *hits += weight / form.strips_in(place) as f32);
                }
                for (tails, hits) in of_share.iter_mut().zip(hits) {
                    for (sums, hits) in tails.iter_mut().zip(hits).take_while(|(_, hits)| *hits > 0.0) {
                        sums.add(PlaceSums { weights: hits, norm: hits });
                    }
                }
            }
        }
        let largest = MOST_COUNTED.min(counts.largest[lane] as usize);
        add(grown(&mut self.origins, largest), &origins.map(|origin| origin * weight));
    }

    /// Counts each strip of each row on its own, with the weight `each`.
    fn count_rows(&mut self, form: &Stretch, counts: &Counts, lane: usize, each: f32) {
        for (kind, length) in form.strip_lengths().into_iter().enumerate().filter(|&(_, length)| length > 0) {
            let (bins, mut clean) = (&mut self.bins[form.shares.len() + kind], form.rows * form.strips());
            for wrong in counts
                .in_rows(lane, form.first_slots.iter().map(|first| first[kind]), length)
                .filter(|&wrong| wrong > 0)
            {
                grown(bins, wrong.min(MOST_COUNTED)).weights[lane] += each;
                clean -= 1;
            }
            grown(bins, 0).weights[lane] += each * clean as f32;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        self.stretches = self.stretches.saturating_add(other.stretches);
        add(&mut self.line_errors, &other.line_errors);
        for (bins, others) in self.bins.iter_mut().zip(&other.bins) {
            for (wrong, other) in others.iter().enumerate() {
                let bin = grown(bins, wrong);
                add(&mut bin.weights, &other.weights);
                bin.bits += other.bits;
            }
        }
        for (index, others) in other.places.iter().enumerate() {
            grown(&mut self.places, index).iter_mut().zip(others).for_each(|(sums, other)| sums.add(*other));
        }
        for (wrong, origins) in other.origins.iter().enumerate() {
            add(grown(&mut self.origins, wrong), origins);
        }
    }

    /// The weights of one share's strips with V < `wrong`, and of those with V ≥ `wrong`.
    pub fn below_and_from(&self, share: usize, wrong: usize) -> [Parts; 2] {
        let (fewer, more) = self.bins[share].split_at(wrong.min(self.bins[share].len()));
        [fewer, more].map(|bins| {
            let mut sum = Parts::default();
            bins.iter().for_each(|bin| add(&mut sum, &bin.weights));
            sum
        })
    }

    /// Whether stored counts could have come from this form.
    pub fn fits(&self, form: &Stretch) -> bool {
        let bins = self.bins.iter().flatten().flat_map(|bin| bin.weights.into_iter().chain([bin.bits]));
        let places = self.places.iter().flatten().flat_map(|sums| [sums.weights, sums.norm]);
        let mut sums =
            bins.chain(places).chain(self.origins.iter().flatten().copied()).chain(self.line_errors);
        let is_short = |(bins, share): (&Vec<Bin>, _)| bins.len() <= 1 + MOST_COUNTED.min(share);
        self.bins.len() == form.most_wrong().count()
            && self.bins.iter().zip(form.most_wrong()).all(is_short)
            && [0, form.shares.len() * form.places()].contains(&self.places.len())
            && sums.all(|sum| (0.0..1e30).contains(&sum))
    }
}

/// The mean of independent parts, and each one's deviation, relative to it. Their squares add up to its variance.
pub(super) fn mean_and_deviations(parts: [f64; LANES]) -> (f64, [f64; LANES]) {
    let mean = parts.iter().sum::<f64>() / LANES as f64;
    (mean, parts.map(|part| (part - mean) / mean.max(1e-300) / ((LANES * (LANES - 1)) as f64).sqrt()))
}

/// The item with this index, after adding empty ones up to it.
fn grown<T: Default>(items: &mut Vec<T>, index: usize) -> &mut T {
    if items.len() <= index {
        items.resize_with(index + 1, T::default);
    }
    &mut items[index]
}

fn add<const N: usize>(sum: &mut [f32; N], part: &[f32; N]) {
    sum.iter_mut().zip(part).for_each(|(sum, part)| *sum += part);
}
