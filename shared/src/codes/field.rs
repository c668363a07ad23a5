//! The finite fields GF(2^5) to GF(2^12), by logarithm tables.

use std::sync::OnceLock;

/// Primitive polynomials, from degree 5.
const POLYNOMIALS: [usize; 8] = [0x25, 0x43, 0x89, 0x11d, 0x211, 0x409, 0x805, 0x1053];

/// A field, with tables of the roots of its quadratics and cubics.
pub(super) struct Field {
    /// 2^b − 1, the order of α.
    pub order: usize,
    /// α^i for i < 2·order, then zeros, so that the "logarithm" of zero multiplies to zero.
    powers: Vec<u16>,
    logs: Vec<u16>,
    /// For each c, a y with y² + y = c, or 0 if there is none.
    pub quadratic_root: Vec<u16>,
    /// For each c, the three y with y³ + y = c, or a last entry of 0 if there are fewer.
    pub cubic_roots: Vec<[u16; 3]>,
}

impl Field {
    pub fn get(bits: u32) -> &'static Self {
        static FIELDS: [OnceLock<Field>; 8] = [const { OnceLock::new() }; 8];
        FIELDS[bits as usize - 5].get_or_init(|| Self::new(bits))
    }

    fn new(bits: u32) -> Self {
        let order = (1 << bits) - 1;
        let mut field = Self {
            order,
            powers: vec![0; 4 * order + 1],
            logs: vec![2 * order as u16; order + 1],
            quadratic_root: vec![0; order + 1],
            cubic_roots: vec![[0; 3]; order + 1],
        };
        let mut element = 1;
        for exponent in 0..order {
            field.powers[exponent] = element as u16;
            field.powers[exponent + order] = element as u16;
            field.logs[element] = exponent as u16;
            element <<= 1;
            if element > order {
                element ^= POLYNOMIALS[bits as usize - 5];
            }
        }
        for y in 2..=order as u16 {
            let square = field.mul(y, y);
            field.quadratic_root[usize::from(square ^ y)] = y;
            let cube = field.mul(square, y);
            let roots = &mut field.cubic_roots[usize::from(cube ^ y)];
            *roots = [y, roots[0], roots[1]];
        }
        field
    }

    /// α^exponent.
    #[inline]
    pub fn power(&self, exponent: usize) -> u16 {
        self.powers[exponent % self.order]
    }

    /// The logarithm of a nonzero element. Zero gives 2·order.
    #[inline]
    pub fn log(&self, a: u16) -> usize {
        usize::from(self.logs[usize::from(a)])
    }

    #[inline]
    pub fn mul(&self, a: u16, b: u16) -> u16 {
        self.powers[self.log(a) + self.log(b)]
    }

    /// The product of the elements with these [logarithms](Field::log).
    #[inline]
    pub fn product_of_logs(&self, one: usize, other: usize) -> u16 {
        self.powers[one + other]
    }

    /// a·α^exponent, for an exponent of at most `order`.
    #[inline]
    pub fn shift(&self, a: u16, exponent: usize) -> u16 {
        self.powers[self.log(a) + exponent]
    }

    /// a/b, for b ≠ 0.
    #[inline]
    pub fn div(&self, a: u16, b: u16) -> u16 {
        self.shift(a, self.order - self.log(b))
    }

    /// The square root of a nonzero element.
    #[inline]
    pub fn sqrt(&self, a: u16) -> u16 {
        let log = self.log(a);
        self.powers[(log + (log & 1) * self.order) / 2]
    }

    /// The monic polynomial with the roots α^e, from its constant term up.
    pub fn polynomial_with_roots(&self, exponents: impl Iterator<Item = usize>) -> Vec<u16> {
        exponents.fold(vec![1], |mut product, exponent| {
            product.insert(0, 0);
            for degree in 0..product.len() - 1 {
                product[degree] ^= self.mul(product[degree + 1], self.power(exponent));
            }
            product
        })
    }

    /// The value at α^exponent of a polynomial, given from its constant term up.
    #[cfg(test)]
    pub fn evaluate(&self, polynomial: &[u16], exponent: usize) -> u16 {
        polynomial.iter().rev().fold(0, |sum, &term| self.shift(sum, exponent) ^ term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_polynomial_is_primitive() {
        for bits in 5..=12 {
            let field = Field::get(bits);
            for a in 1..=field.order as u16 {
                assert_eq!(field.power(field.log(a)), a);
                assert_eq!(field.mul(field.sqrt(a), field.sqrt(a)), a);
                assert_eq!((field.div(a, a), field.mul(a, 0), field.div(0, a)), (1, 0, 0));
            }
        }
    }
}
