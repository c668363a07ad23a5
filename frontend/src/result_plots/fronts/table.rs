//! A front as a table.

use fec_model::figures;
use fec_model::search::{Member, thinned};
use serde_json::{Value, json};

use super::scope::constants;
use crate::design_edits::Parameter;
use crate::figure_display::{self, Figure};
use crate::state::front_options::FrontConditions;
use crate::table_data::{Column, Row, Style, TableData};

/// These parameters are in each design's title, so only exports give them columns.
const PARAMETERS: [Parameter; 4] =
    [Parameter::OuterRadius, Parameter::InnerLength, Parameter::InnerRadius, Parameter::TestBits];

/// The figures, each with whether it was added after the first release. Exports put those last.
const FIGURES: [(Figure, bool); 10] = [
    (figure_display::REQUIRED_SNR, true),
    (figure_display::PRE_FEC_BER, true),
    (figure_display::RATE, false),
    (figure_display::OVERHEAD, true),
    (figure_display::LATENCY, false),
    (figure_display::BLOCK_TIME, true),
    (figure_display::COMPLEXITY, false),
    (figure_display::GAP, false),
    (figure_display::STANDARD_ERROR, false),
    (figure_display::GAP_WITH_PAD, false),
];

/// The members that are shown: all, or those that gain 0.01 dB on the last one shown.
pub fn shown(members: &[Member], terms: &FrontConditions) -> Vec<Member> {
    if terms.all { members.to_vec() } else { thinned(members, |member| member.gap_db) }
}

/// A cut of a front, to be listed.
#[derive(Clone, PartialEq)]
pub struct Listing {
    /// Names the exports.
    pub name: &'static str,
    pub title: String,
    pub terms: FrontConditions,
    pub members: Vec<Member>,
    /// The message to show if there are no members.
    pub status_text: String,
}

impl Listing {
    /// The rows that are shown.
    pub fn table(&self) -> TableData {
        self.table_of(&shown(&self.members, &self.terms))
    }

    /// Every row, for exports.
    pub fn whole(&self) -> TableData {
        self.table_of(&self.members)
    }

    fn table_of(&self, members: &[Member]) -> TableData {
        let mut columns = vec![Column::new("design", "Design", Style::Pick)];
        columns.extend(PARAMETERS.map(|each| Column::new(each.label().symbol, "", Style::Unseen)));
        columns.extend(
            FIGURES.map(|(figure, added)| if added { figure.column().added() } else { figure.column() }),
        );
        let FrontConditions { scenario, charge_pad, .. } = self.terms;
        let row = |member: &Member| {
            let values = member.figures(charge_pad, scenario.payload_gbps);
            let cell = |(figure, _): (Figure, bool)| -> Value {
                let value = values.iter().find(|(of, _)| of.key == figure.key).map(|(_, value)| *value);
                if figure.key == figures::LATENCY.key { member.latency_bits.into() } else { value.into() }
            };
            let mut cells = vec![json!(member.design.to_string())];
            cells.extend(PARAMETERS.map(|each| json!(each.of(&member.design))));
            cells.extend(FIGURES.map(cell));
            Row { design: Some(member.design), cells }
        };
        TableData {
            name: self.name.to_owned(),
            title: self.title.clone(),
            columns,
            rows: members.iter().map(row).collect(),
            message: members.is_empty().then(|| self.status_text.clone()),
        }
        .with_constants(&constants(&self.terms))
        // The overhead gives the same information.
        .showing_at_most(10, &[figures::RATE.key])
    }
}
