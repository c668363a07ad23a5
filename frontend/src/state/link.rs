//! The state as the query and the fragment of a URL, and back.

use fec_model::design::DesignRequest;
use fec_model::settings::CHANNEL;
use fec_model::sheet::{self, Cell, Points};
use fec_model::units::Metric;

use super::{State, design_text};
use crate::chart_kit::Zoom;
use crate::table_data::Sort;
use crate::{figure_display, format};

impl State {
    /// The relative URL that [`State::from_link`] turns into this state again.
    pub fn link(&self) -> String {
        let default = Self::default();
        let changed = self.keys().into_iter().map(|key| (key, self.get(key)));
        let changed = changed.filter(|(key, value)| !value.is_empty() && *value != default.get(key));
        let (channel, changed): (Vec<_>, Vec<_>) = changed.partition(|(key, _)| *key == CHANNEL.key);
        let mut query = form_urlencoded::Serializer::new(String::new());
        query.extend_pairs(design_text::pairs(&self.design));
        query.extend_pairs(changed);
        query.extend_pairs(self.parts().into_iter().flat_map(|part| part.query()));
        query.extend_pairs(self.sorts.iter().map(|(table, sort)| ("sort", sort_text(table, sort))));
        query.extend_pairs(self.zooms.iter().map(|(chart, zoom)| ("zoom", zoom_text(chart, zoom))));
        // The user's measurements and their labels go in the fragment, which browsers never send to a server.
        let mut fragment = form_urlencoded::Serializer::new(String::new());
        fragment.extend_pairs(channel);
        fragment.extend_pairs(self.points.iter().map(|points| ("points", points_text(points))));
        fragment.extend_pairs(self.parts().into_iter().flat_map(|part| part.fragment()));
        fragment.extend_pairs(self.slide_pairs());
        fragment.extend_pairs(self.hidden.iter().map(|(chart, label)| ("hide", format!("{chart}:{label}"))));
        let link = format!("?{}#{}", query.finish(), fragment.finish());
        link.trim_end_matches('#').replace("%2C", ",").replace("%3A", ":")
    }

    /// Reads a URL. Whatever is invalid is left out and described, and the rest is kept.
    pub fn from_link(link: &str) -> (Self, Vec<String>) {
        let link = link.trim_start_matches('?').replacen('#', "&", 1);
        if link.trim_matches('&').is_empty() {
            return (Self::opening(), Vec::new());
        }
        let (mut state, mut request, mut problems) = (Self::default(), DesignRequest::default(), Vec::new());
        let mut refused = Vec::new();
        for (key, value) in form_urlencoded::parse(link.as_bytes()) {
            if let Err(cause) = state.take(&mut request, &key, &value) {
                let brief = |text: &str, most| text.chars().take(most).collect::<String>();
                problems.push(format!(
                    "{} was left out. {}",
                    brief(&key, 40),
                    format::sentence(&brief(&cause, 300))
                ));
                refused.push(key);
            }
        }
        if request != DesignRequest::default() {
            if request.pairs() == request.transceiver.pairs() {
                request.spec = state.design.spec();
            }
            state.design = request.resolve().unwrap_or_else(|error| {
                let nearest = design_text::nearest(&request, state.design);
                if !refused.iter().any(|key| Some(key.as_ref()) == error.field()) {
                    problems.push(format::sentence(&error.to_string()));
                }
                problems.push(format!("The page shows the nearest valid design: {nearest}."));
                nearest
            });
        }
        state.lessons.follow_link(link.contains("learn_lesson="));
        (state, problems)
    }

    fn take(&mut self, request: &mut DesignRequest, key: &str, value: &str) -> Result<(), String> {
        match key {
            "points" => {
                self.overlay(sheet::read_points(value.as_bytes()).map_err(|error| error.to_string())?)?
            }
            "hide" => {
                let (chart, label) = value.split_once(':').ok_or("write it like fer-vs-snr:This design")?;
                self.hidden.insert((chart.into(), label.into()));
            }
            "sort" => {
                self.sorts.extend([parse_sort(value).ok_or("write it like front:gap_db or front:-gap_db")?])
            }
            "zoom" => {
                self.zooms
                    .extend([parse_zoom(value)
                        .ok_or("write it like fer-vs-snr:14,16,1e-15,1e-3, each pair rising")?])
            }
            // Its spaces align its columns, so it is not trimmed like other values.
            "histogram" => self.port.edit(value)?,
            _ if DesignRequest::takes(key) => request.set(key, value).map_err(|error| error.to_string())?,
            _ => self.set(key, value)?,
        }
        Ok(())
    }
}

fn sort_text(table: &str, sort: &Sort) -> String {
    format!("{table}:{}{}", if sort.descending { "-" } else { "" }, sort.column)
}

fn parse_sort(text: &str) -> Option<(String, Sort)> {
    let (table, column) = text.split_once(':')?;
    Some((
        table.to_owned(),
        Sort { column: column.trim_start_matches('-').to_owned(), descending: column.starts_with('-') },
    ))
}

fn zoom_text(chart: &str, zoom: &Zoom) -> String {
    let plain = |end: f64| {
        if (0.01..1e6).contains(&end.abs()) { end.to_string() } else { format::exact_scientific(end) }
    };
    format!("{chart}:{}", [zoom.x.0, zoom.x.1, zoom.y.0, zoom.y.1].map(plain).join(","))
}

fn parse_zoom(text: &str) -> Option<(String, Zoom)> {
    let (chart, ends) = text.split_once(':')?;
    let ends: Vec<f64> = ends.split(',').map(|end| end.parse().ok()).collect::<Option<_>>()?;
    let [left, right, bottom, top] = ends.try_into().ok()?;
    Zoom::new((left, right), (bottom, top)).map(|zoom| (chart.to_owned(), zoom))
}

/// The points as CSV that `sheet::read_points` reads back.
fn points_text(points: &Points) -> String {
    let used = |metric: &Metric| points.series.iter().any(|series| series.metric == *metric);
    let metrics: Vec<Metric> = Metric::ALL.into_iter().filter(used).collect();
    let header: Vec<&str> = ["label", figure_display::axis_key(points.axis)]
        .into_iter()
        .chain(metrics.iter().map(|metric| metric.name()))
        .collect();
    let rows = points.series.iter().flat_map(|series| {
        series.points.iter().map(|&(x, y)| {
            let ys = metrics.iter().map(|metric| Cell::from((*metric == series.metric).then_some(y)));
            [series.label.as_str().into(), x.into()].into_iter().chain(ys).collect()
        })
    });
    sheet::write(&header, rows)
}
