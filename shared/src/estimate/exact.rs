//! The exact error models, for an outer code alone behind a slicer or a DFE.

use std::ops::RangeInclusive;

use super::{
    model::{AnyModel, ErrorModel, PRE_FEC_RANGE_DB},
    strips::Strips,
};
use crate::{
    Error,
    bursts::{Chain, SharedPoints, WordErrors},
    channel::Channel,
    design::Design,
    link::{Line, Link, Method},
    numeric::Capped,
    weights::ErrorWeights,
};

const SNR_RANGE_DB: RangeInclusive<f64> = 0.0..=30.0;

/// What the hard decisions of a design depend on.
#[derive(Debug, Clone, Copy)]
pub(super) struct HardDecisions {
    pub design: Design,
    pub line: Line,
    burst: Option<f64>,
    pcs_codewords: u32,
}

impl HardDecisions {
    pub fn new(design: Design, link: &Link) -> Result<Self, Error> {
        Ok(Self { design, line: link.line(&design)?, burst: link.burst, pcs_codewords: link.pcs_codewords })
    }

    /// Applies `read` to the exact model of those decisions, if they have one.
    pub fn exactly<T>(self, read: impl FnOnce(&dyn ErrorModel) -> T) -> Option<T> {
        self.line.has_exact_errors(&self.design).then(|| read(self.exact_model().get()))
    }

    pub fn exact_model(self) -> AnyModel<'static> {
        match self.line.has_memory() || self.burst.is_some() || self.design.transceiver().precode {
            true => AnyModel::MarkovChain(MarkovChain(self)),
            false if self.design.is_pam4() => AnyModel::Independent(Independent(self)),
            false => AnyModel::IndependentPoints(IndependentPoints(self)),
        }
    }
}

/// On PAM4, symbols are wrong independently of each other, so Y is binomial.
#[derive(Debug, Clone)]
pub(super) struct Independent(HardDecisions);

impl ErrorModel for Independent {
    fn method(&self) -> Method {
        Method::Exact
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        SNR_RANGE_DB
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        Ok(Strips::of(&self.0.design).word_law(&self.error_weights(snr_db)?, cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        MarkovChain(self.0).law_with_bits(snr_db, cap)
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(Channel::new(snr_db).gray_bit_error_rate())
    }

    /// With no inner code, U counts the wrong line symbols in one outer symbol.
    fn error_weights(&self, snr_db: f64) -> Result<ErrorWeights, Error> {
        self.check_snr(snr_db)?;
        let symbols = self.0.design.constellation().symbols_for(self.0.design.outer().symbol_bits()) as usize;
        Ok(ErrorWeights::uncoded(symbols, Channel::new(snr_db).symbol_error_rate()))
    }
}

/// On the other modulations, points are wrong independently of each other.
#[derive(Debug, Clone)]
pub(super) struct IndependentPoints(HardDecisions);

impl IndependentPoints {
    fn at(&self, snr_db: f64) -> SharedPoints {
        SharedPoints::new(self.0.design, self.0.pcs_codewords, snr_db)
    }
}

impl ErrorModel for IndependentPoints {
    fn method(&self) -> Method {
        Method::Exact
    }

    fn snr_range_db(&self) -> RangeInclusive<f64> {
        self.0.design.modulation().shifted(SNR_RANGE_DB)
    }

    fn law(&self, snr_db: f64, cap: usize) -> Result<Capped, Error> {
        self.check_snr(snr_db).map(|()| Capped::new(self.at(snr_db).word_law(cap), cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        Ok(self.at(snr_db).word_errors(cap))
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(self.0.design.modulation().bit_error_rate(snr_db))
    }

    fn pre_fec_range_db(&self) -> RangeInclusive<f64> {
        self.0.design.modulation().shifted(PRE_FEC_RANGE_DB)
    }
}

/// On PAM4, errors come in bursts, or in pairs after precoding.
#[derive(Debug, Clone)]
pub(super) struct MarkovChain(HardDecisions);

impl MarkovChain {
    fn at(&self, snr_db: f64) -> Chain {
        let (channel, precode) = (Channel::new(snr_db), self.0.design.transceiver().precode);
        match self.0.burst {
            Some(stay) => Chain::two_state(channel.symbol_error_rate(), stay, precode),
            None => Chain::dfe(channel, self.0.line, precode),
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
        Ok(Capped::new(self.at(snr_db).word_law(self.0.design.outer(), self.0.pcs_codewords, cap), cap))
    }

    fn law_with_bits(&self, snr_db: f64, cap: usize) -> Result<WordErrors, Error> {
        Ok(self.at(snr_db).word_errors(self.0.design.outer(), self.0.pcs_codewords, cap))
    }

    fn pre_fec_ber(&self, snr_db: f64) -> Result<f64, Error> {
        Ok(self.at(snr_db).bit_error_rate())
    }
}
