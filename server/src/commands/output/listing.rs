//! Designs for people to read, one a line. The widths are known in advance, so lines can be streamed.

use fec_model::{
    design::Design,
    figures::{self, Figure},
    report::{Report, Scenario},
};

/// A heading, and the figure under it with and without the pad bit.
type Column = (&'static str, Figure, Figure);

const fn plain(heading: &'static str, figure: Figure) -> Column {
    (heading, figure, figure)
}

/// The least width of a column of numbers.
const WIDTH: usize = 7;

/// The layout of a list of designs.
pub struct Listing {
    title_width: usize,
    columns: Vec<Column>,
    charge_pad: bool,
}

impl Listing {
    /// For designs ranked by required SNR, whose figures count the pad bit.
    pub fn by_snr(designs: impl Iterator<Item = Design>, scenario: &Scenario) -> Self {
        let columns = [
            Some(plain("Ops/bit", figures::COMPLEXITY)),
            Some(plain("SNR (dB)", figures::REQUIRED_SNR)),
            Some(plain("± (dB)", figures::STANDARD_ERROR)),
            scenario.point.map(|_| plain("Margin (dB)", figures::MARGIN)),
            Some(plain("Pre-FEC BER", figures::PRE_FEC_BER)),
            Some(("Overhead (%)", figures::OVERHEAD_WITH_PAD, figures::OVERHEAD)),
            Some(("Latency (bits)", figures::LATENCY_WITH_PAD, figures::LATENCY)),
            scenario.payload_gbps.map(|_| plain("(ns)", figures::BLOCK_TIME)),
        ];
        let title_width = designs.map(|design| design.to_string().chars().count()).max().unwrap_or(0);
        Self { title_width, columns: columns.into_iter().flatten().collect(), charge_pad: true }
    }

    /// For members of a front, with their rate and gap too.
    pub fn by_gap(designs: impl Iterator<Item = Design>, scenario: &Scenario, charge_pad: bool) -> Self {
        let mut listing = Self { charge_pad, ..Self::by_snr(designs, scenario) };
        listing.columns.extend([
            ("Rate", figures::RATE_WITH_PAD, figures::RATE),
            ("Gap (dB)", figures::GAP_WITH_PAD, figures::GAP),
        ]);
        listing.columns.extend((!charge_pad).then_some(plain("With padding", figures::GAP_WITH_PAD)));
        listing
    }

    /// The line of headings.
    pub fn header(&self) -> String {
        self.join("Design", |column| column.0.into())
    }

    /// A design's line.
    pub fn line(&self, report: &Report) -> String {
        self.join(&report.design.to_string(), |(_, padded, figure)| {
            let value = report.figure(padded).filter(|_| self.charge_pad).or(report.figure(figure));
            let bound = || match *figure {
                figures::REQUIRED_SNR => Some(format!("≤{}", figure.number(report.required_snr_at_most_db?))),
                figures::MARGIN => Some(format!("≥{}", figure.number(report.least_margin_db()?))),
                _ => None,
            };
            value.map(|value| figure.number(value)).or_else(bound).unwrap_or("-".into())
        })
    }

    /// The headings and these designs' lines.
    pub fn table<'a>(&self, reports: impl IntoIterator<Item = &'a Report>) -> String {
        reports.into_iter().fold(self.header(), |table, report| table + &self.line(report))
    }

    /// What the columns hold.
    pub fn key(&self) -> String {
        let pad = match self.charge_pad {
            true => "The figures count padding.",
            false => {
                "\"With padding\" is the gap with padding counted, where there is one; no other figure counts it."
            }
        };
        format!("SNR is the required SNR, ± its standard error, and the pre-FEC BER its threshold.\n{pad}\n")
    }

    fn join(&self, title: &str, cell: impl Fn(&Column) -> String) -> String {
        let cells = self
            .columns
            .iter()
            .map(|column| format!("  {:>1$}", cell(column), column.0.chars().count().max(WIDTH)));
        format!("{title:<0$}{1}\n", self.title_width, cells.collect::<String>())
    }
}

/// Breaks sentences into lines that fit a terminal.
pub fn wrapped(text: &str) -> String {
    const LINE: usize = 110;
    let mut lines: Vec<String> = Vec::new();
    for word in text.split(' ') {
        match lines.last_mut().filter(|line| line.chars().count() + word.chars().count() < LINE) {
            Some(line) => line.extend([" ", word]),
            None => lines.push(word.into()),
        }
    }
    lines.join("\n") + "\n"
}
