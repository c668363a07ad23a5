//! The views of the page.

/// One tab of the page.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Explore,
    Choose,
    Histogram,
    Compare,
    Learn,
    Sweep,
    Breakdown,
    TradeOffs,
    Search,
    Paper,
}

impl View {
    /// Every view, in the order of the tabs.
    pub const ALL: [Self; 10] = [
        Self::Explore,
        Self::Choose,
        Self::Histogram,
        Self::Compare,
        Self::Learn,
        Self::Sweep,
        Self::Breakdown,
        Self::TradeOffs,
        Self::Search,
        Self::Paper,
    ];
    /// How many of them always have a tab. The rest are under More.
    pub const TABS: usize = 5;

    fn texts(self) -> [&'static str; 2] {
        match self {
            Self::Explore => ["Explore", "One design, its figures and its curve"],
            Self::Choose => ["Choose", "The code that fits a budget"],
            Self::Histogram => ["Histogram", "Whether a port meets its target"],
            Self::Compare => ["Compare", "Designs side by side"],
            Self::Learn => ["Learn", "From noisy levels to the frame error rate"],
            Self::Sweep => ["Sweep", "The figures along one parameter"],
            Self::Breakdown => ["Breakdown", "Where the operations and the errors are"],
            Self::TradeOffs => ["Trade-offs", "Gap against complexity, rate and latency"],
            Self::Search => ["Search", "A front within your own limits"],
            Self::Paper => ["Paper", "The paper's results beside ours"],
        }
    }

    /// The text of its tab.
    pub fn title(self) -> &'static str {
        self.texts()[0]
    }

    /// What it shows, in a few words.
    pub fn about(self) -> &'static str {
        self.texts()[1]
    }

    /// Its name in the URL.
    pub fn name(self) -> String {
        self.title().to_ascii_lowercase()
    }

    /// Whether it shows the current design, and so needs the side panel.
    pub fn has_controls(self) -> bool {
        !matches!(self, Self::Choose | Self::Histogram | Self::Paper | Self::Learn)
    }
}
