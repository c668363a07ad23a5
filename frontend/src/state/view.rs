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
    /// The second half of Trade-offs: a front within the user's own limits.
    Search,
    Paper,
}

impl View {
    /// Every view, in the order of the tabs. Search has no tab of its own.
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
    /// The number of views that always have a tab. The rest are under More.
    pub const TABS: usize = 5;

    fn texts(self) -> [&'static str; 2] {
        match self {
            Self::Explore => ["Explore", "One design, its figures and its curve"],
            Self::Choose => ["Choose", "The code that fits a budget"],
            Self::Histogram => ["Histogram", "Whether a port meets its target"],
            Self::Compare => ["Compare", "Designs side by side"],
            Self::Learn => ["Learn", "From noisy levels to the frame error rate"],
            Self::Sweep => ["Sweep", "The figures along one parameter"],
            Self::Breakdown => ["Breakdown", "The predicted histogram, and the operations of each step"],
            Self::TradeOffs | Self::Search => {
                ["Trade-offs", "The best designs for each complexity, rate and latency"]
            }
            Self::Paper => ["Paper", "Published results beside ours"],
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
        if self == Self::Search { "search".into() } else { self.title().to_ascii_lowercase() }
    }

    /// The view whose tab it is shown under.
    pub fn tab(self) -> Self {
        if self == Self::Search { Self::TradeOffs } else { self }
    }

    /// Its page of the manual.
    pub fn manual_page(self) -> &'static str {
        match self {
            Self::Explore => "guide-margin.html",
            Self::Choose => "guide-choose.html",
            Self::Histogram => "guide-histogram.html",
            Self::Compare => "guide-slide.html",
            Self::Learn => "index.html",
            Self::Sweep => "explorer.html#sweep",
            Self::Breakdown => "explorer.html#breakdown",
            Self::TradeOffs | Self::Search => "explorer.html#trade-offs",
            Self::Paper => "validation.html#the-papers-table-ii",
        }
    }

    /// Whether it shows the current design, and so needs the side panel.
    pub fn has_controls(self) -> bool {
        !matches!(self, Self::Choose | Self::Histogram | Self::Paper | Self::Learn)
    }
}
