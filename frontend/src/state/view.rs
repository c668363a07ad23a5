//! The views of the page.

/// One tab of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Explore,
    Compare,
    Sweep,
    Breakdown,
    TradeOffs,
    Search,
    Paper,
    Learn,
}

impl View {
    /// Every view, in the order of the tabs.
    pub const ALL: [Self; 8] = [
        Self::Explore,
        Self::Compare,
        Self::Sweep,
        Self::Breakdown,
        Self::TradeOffs,
        Self::Search,
        Self::Paper,
        Self::Learn,
    ];

    /// The text of its tab.
    pub fn title(self) -> &'static str {
        match self {
            Self::Explore => "Explore",
            Self::Compare => "Compare",
            Self::Sweep => "Sweep",
            Self::Breakdown => "Breakdown",
            Self::TradeOffs => "Trade-offs",
            Self::Search => "Search",
            Self::Paper => "Paper",
            Self::Learn => "Learn",
        }
    }

    /// Its name in the URL.
    pub fn name(self) -> String {
        self.title().to_ascii_lowercase()
    }

    /// Whether it shows the current design, and so needs the side panel.
    pub fn has_controls(self) -> bool {
        !matches!(self, Self::Paper | Self::Learn)
    }
}
