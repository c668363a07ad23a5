//! Peterson's solution for exactly t errors, with t = 2 or 3, as a few table lookups and no branch.
//!
//! The locator of a bit is the S1 of its column, which is 0 for the extension bit.
//!
//! - For t = 2 the locators are S1·y, with y² + y = 1 + S3/S1³.
//! - For t = 3, let D = S1³ + S3 and E = S1⁵ + S5. They are S1 + √(E/D)·y, with y³ + y = D·(E/D)^(−3/2).
//!   Where E = 0 they are S1 plus the cube roots of D.
//!
//! Either way the logarithm of the equation's constant is a sum of two terms, and it picks the roots from a table.

use super::field::Field;

/// What the tables hold for one element of the field. The first pair serves for S1 or D, and the second for S3 or E.
#[derive(Debug, Clone, Copy, Default)]
struct Terms {
    /// Its term in the index of the roots.
    index: [u16; 2],
    /// Its term in the logarithm of the factor on y.
    scale: [u16; 2],
    /// Its third and its fifth power.
    powers: [u16; 2],
}

/// The first half of a solution: whether there is one, and what the second half needs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Equation {
    index: u16,
    scale: u16,
    offset: u16,
}

pub(crate) struct Locators {
    field: &'static Field,
    terms: Vec<Terms>,
    /// By index: the logarithms of the roots y.
    roots: Vec<[u16; 3]>,
    /// By index: whether the equation has t roots.
    has_roots: Vec<bool>,
}

impl Locators {
    pub(super) fn new(field: &'static Field, radius: usize) -> Self {
        let order = field.order;
        // Half of a logarithm is (order + 1)/2 times it, as the order is odd.
        let times = |element: u16, halves: usize, is_negative: bool| {
            let product = field.log(element) * halves * order.div_ceil(2) % order;
            (if is_negative { (order - product) % order } else { product }) as u16
        };
        let terms = |element: u16| {
            let cube = field.mul(field.mul(element, element), element);
            let [index, scale] = match (element, radius) {
                // Indices from 2·order on have a second element of zero, and from 3·order on a first.
                (0, _) => [[3 * order as u16, 2 * order as u16], [0; 2]],
                (_, 2) => {
                    [[times(element, 6, true), times(element, 2, false)], [times(element, 2, false), 0]]
                }
                _ => [
                    [times(element, 5, false), times(element, 3, true)],
                    [true, false].map(|minus| times(element, 1, minus)),
                ],
            };
            Terms { index, scale, powers: [cube, field.mul(cube, field.mul(element, element))] }
        };
        let roots = |index: usize| {
            let constant = if index < 2 * order { field.power(index) } else { 0 };
            let found = match (radius, index / order) {
                (_, 3..) => None,
                (2, _) => Some(field.quadratic_root[usize::from(constant ^ 1)])
                    .filter(|&y| y != 0 || constant == 1)
                    .map(|y| [y, y ^ 1, 0]),
                (_, 2) => (order.is_multiple_of(3) && index.is_multiple_of(3))
                    .then(|| [0, 1, 2].map(|root| field.power((index + root * order) / 3))),
                _ => Some(field.cubic_roots[usize::from(constant)]).filter(|roots| roots[2] != 0),
            };
            (found.unwrap_or_default().map(|y| field.log(y) as u16), found.is_some())
        };
        let (roots, has_roots) = (0..=5 * order).map(roots).unzip();
        Self { field, terms: (0..=order as u16).map(terms).collect(), roots, has_roots }
    }

    /// The equation for these syndromes, and whether it has t roots.
    #[inline(always)]
    pub fn equation<const RADIUS: usize>(&self, [s1, s3, s5]: [u16; 3]) -> (Equation, bool) {
        let of = |element: u16| &self.terms[usize::from(element)];
        let (first, second, offset) = if RADIUS == 2 {
            (of(s1), of(s3), 0)
        } else {
            (of(of(s1).powers[0] ^ s3), of(of(s1).powers[1] ^ s5), s1)
        };
        let (mut index, mut scale) = (first.index[0] + second.index[1], first.scale[0] + second.scale[1]);
        let order = self.field.order as u16;
        if RADIUS == 3 && index.wrapping_sub(2 * order) < order {
            // E = 0, which is rare. The index then has the logarithm of D itself.
            (index, scale) = (2 * order + self.field.log(of(s1).powers[0] ^ s3) as u16, 0);
        }
        (Equation { index, scale, offset }, self.has_roots[usize::from(index)])
    }

    /// The locators of an equation that has roots.
    #[inline(always)]
    pub fn solve<const RADIUS: usize>(&self, equation: Equation) -> [u16; RADIUS] {
        let (order, scale) = (self.field.order, usize::from(equation.scale));
        let (scale, roots) = (scale.min(scale.wrapping_sub(order)), self.roots[usize::from(equation.index)]);
        std::array::from_fn(|root| self.field.product_of_logs(roots[root].into(), scale) ^ equation.offset)
    }

    /// The locators of up to t errors outside the extension bit, then zeros, and whether there are such errors at all.
    #[inline(always)]
    pub fn of_any_weight<const RADIUS: usize>(&self, syndromes: [u16; 3]) -> ([u16; RADIUS], bool) {
        let (equation, has_roots) = self.equation::<RADIUS>(syndromes);
        let mut locators = self.solve::<RADIUS>(equation);
        // Both elements are zero where there are fewer than t − 1 errors. The first locator is then right.
        let has_few = usize::from(equation.index) == 5 * self.field.order;
        locators[1..].iter_mut().for_each(|locator| *locator *= u16::from(!has_few));
        (locators, has_roots | has_few)
    }
}
