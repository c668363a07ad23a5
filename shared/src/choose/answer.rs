//! The result of [`choose`](super::choose). It includes its own text, so that every front end shows the same sentences.

use serde::{Deserialize, Serialize};

use crate::report::Report;

/// Which designs fit a budget.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Choice {
    /// The answer in one sentence.
    pub sentence: String,
    /// The budget and the conditions, in words.
    pub question: String,
    /// The picks, then the nearest designs where nothing meets the budget, then the references.
    pub named: Vec<Named>,
    /// The trade-off of required SNR against complexity. It is sorted by rising complexity, and on each modulation by
    /// falling required SNR, which for a sampled design is the upper end of its range. Unless the budget asks for
    /// `all`, it holds the picks and the designs that gain 0.01 dB on the last one kept.
    pub curve: Vec<Report>,
    /// How many designs the whole curve has.
    pub whole_curve: usize,
    /// The margin that a design must have to be [listed](Choice::listed), in dB.
    pub least_margin_db: Option<f64>,
    /// Why a better design may exist, in sentences.
    pub caveats: Vec<String>,
    /// What was searched.
    pub scope: String,
    /// What else is worth knowing of the picks, in sentences.
    #[serde(default)]
    pub remarks: Vec<String>,
}

impl Choice {
    /// The designs of the curve that have the margin which the budget asks for.
    pub fn listed(&self) -> impl Iterator<Item = &Report> {
        self.curve.iter().filter(|report| {
            self.least_margin_db.is_none() || report.least_margin_db() >= self.least_margin_db
        })
    }

    /// The entries of `named`, grouped by design. A design has one entry for each of its roles.
    pub fn by_design(&self) -> Vec<Vec<&Named>> {
        let mut groups: Vec<Vec<&Named>> = Vec::new();
        for named in &self.named {
            match groups.iter_mut().find(|group| group[0].report.design == named.report.design) {
                Some(group) => group.push(named),
                None => groups.push(vec![named]),
            }
        }
        groups
    }

    /// The first design in this role.
    pub fn find(&self, role: Role) -> Option<&Named> {
        self.named.iter().find(|named| named.role == role)
    }
}

/// A design that an answer names.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[non_exhaustive]
pub struct Named {
    /// Why it is named.
    pub role: Role,
    /// That in a few words, such as `Most margin`.
    pub title: String,
    /// Whether it is inside the budget's limits. Its report has the margin.
    pub fits: bool,
    /// That in words, with the limits that it breaks.
    pub fit: String,
    /// Its figures.
    pub report: Report,
}

impl Named {
    /// Its verdict on the user's line.
    pub fn verdict(&self) -> Option<&str> {
        self.report.verdict.as_deref()
    }
}

/// Why an answer names a design.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[cfg_attr(feature = "openapi", derive(utoipa::ToSchema))]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Role {
    /// The least complex that has the margin asked for, and at least two standard errors.
    Simplest,
    /// The one with the most margin, or with no operating point the lowest required SNR.
    Best,
    /// The best with KP4 as its outer code.
    KeepsKp4,
    /// Outside the budget: the nearest that would do if a limit were eased.
    Eased,
    /// 802.3dj or KP4.
    Reference,
    /// No answer has this role: a design with only a range is ranked by the upper end of that range.
    Unresolved,
    /// The best on its modulation, where several are searched.
    BestOfModulation,
}
