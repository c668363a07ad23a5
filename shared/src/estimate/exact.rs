//! The exact error models, for an outer code alone behind a slicer or a DFE.

use std::ops::RangeInclusive;

use super::{model::ErrorModel, strips::Strips};
use crate::{
    Error,
    bursts::{Chain, WordErrors},
    channel::Channel,
    design::Design,
    link::{Link, Method},
    numeric::Capped,
    weights::ErrorWeights,
};

const SNR_RANGE_DB: RangeInclusive<f64> = 0.0..=30.0;

/// Symbols are wrong independently of each other, so Y is binomial.
#[derive(Debug, Clone)]
pub(super) struct Independent {
    pub design: Design,
    pub link: Link,
}

impl ErrorModel for Independent {
    fn method(&self) -> Method {
        Method::Exact
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        SNR_RANGE_DB
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        Ok(Strips::of(&self.design).word_law(&self.error_weights(snr_db)?, cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        MarkovChain { design: self.design, link: self.link }.law_with_bits(snr_db, cap)
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(Channel::new(snr_db).gray_bit_error_rate())
    }

    /// With no inner code, U counts the wrong line symbols in one outer symbol.
    fn error_weights(&self, snr_db: f64) -> Result<ErrorWeights, Error> {
        self.check_snr(snr_db)?;
        let symbols = self.design.line_symbols_per_outer_symbol() as usize;
        Ok(ErrorWeights::uncoded(symbols, Channel::new(snr_db).symbol_error_rate()))
    }
}

/// Errors come in bursts, or in pairs after precoding.
#[derive(Debug, Clone)]
pub(super) struct MarkovChain {
    pub design: Design,
    pub link: Link,
}

impl MarkovChain {
    fn at(&self, snr_db: f64) -> Chain {
        let (channel, precode) = (Channel::new(snr_db), self.design.transceiver().precode);
        match self.link.burst {
            Some(stay) => Chain::two_state(channel.symbol_error_rate(), stay, precode),
            None => Chain::dfe(channel, self.link.line(), precode),
        }
    }
}

impl ErrorModel for MarkovChain {
    fn method(&self) -> Method {
        Method::Exact
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        SNR_RANGE_DB
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        self.check_snr(snr_db)?;
        Ok(Capped::new(self.at(snr_db).word_law(self.design.outer(), self.link.pcs_codewords, cap), cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        Ok(self.at(snr_db).word_errors(self.design.outer(), self.link.pcs_codewords, cap))
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(self.at(snr_db).bit_error_rate())
    }
}
