//! A port's measured histogram with its projected tail, and the table of several ports.

use fec_model::estimate::Estimator;
use fec_model::histogram::{Assessment, BinFigures};
use fec_model::simulate::Interval;
use fec_model::units::Metric;
use leptos::prelude::*;
use serde_json::Value;

use crate::app::App;
use crate::chart_kit::{Axis, Bound, Ink, Marker, Notice, Plot, Point, Rule, Series, Stroke};
use crate::data::Load;
use crate::format;
use crate::shown_designs::{Role, Shown, current_first};
use crate::table_data::{Column, Row, Style, TableData};

/// The y axis ends no lower than this share of the words, which is below any possible target.
const LEAST_SHARE: f64 = 1e-21;

/// A bin's place on the x axis. The lost words stand at T + 1.
fn place(bin: &BinFigures) -> Point {
    let last = if bin.is_lost { bin.first } else { bin.last };
    let (first, last) = (f64::from(bin.first), f64::from(last));
    let note = match bin.is_lost {
        true => Some(format!("Lost words: {first} wrong symbols or more")),
        false => (last > first).then(|| format!("{first} to {last} wrong symbols")),
    };
    Point { width: last - first, note, ..Point::new(f64::midpoint(first, last), 0.0) }
}

fn with_interval(bin: &BinFigures, words: Interval) -> Point {
    Point { y: words.value, interval: Some((words.low, words.high)), ..place(bin) }
}

/// The counts as points with their 95% intervals: those of filled bins, and those of empty bins, which a logarithmic
/// axis cannot show.
pub fn counted(bins: &[BinFigures]) -> (Vec<Point>, Vec<Point>) {
    let points = bins.iter().filter_map(|bin| Some(with_interval(bin, bin.counted?)));
    points.partition(|point| point.y > 0.0)
}

/// The chart of one port. With `overlay` it has the histograms that the model gives for the current design and the pins.
pub fn plot(app: App, port: &Assessment, overlay: bool) -> Plot {
    let bins = port.bin_figures();
    let Some(lost) = bins.last() else { return Plot::default() };
    let (filled, empty) = counted(&bins);
    let projected: Vec<Point> =
        bins.iter().filter_map(|bin| Some(with_interval(bin, bin.projected?))).collect();
    let independent = bins.iter().map(|bin| Point { y: bin.independent, ..place(bin) }).collect();
    let target = Point { y: port.lost_words_at_target(), ..place(lost) };
    let none_lost = lost.counted.filter(|words| words.value == 0.0);
    let none_lost = none_lost.map(|words| Point { y: words.high, ..place(lost) }.bounded(Bound::Below));

    let words = port.words as f64;
    let lowest = lost.projected.map_or(1.0, |words| words.low).min(target.y).min(1.0);
    let y = Axis::log("Codewords")
        .between((0.1 * lowest).max(LEAST_SHARE * words).min(0.1), 5.0 * words.max(1.0));
    let target_text = super::target(port.target_metric, port.target);
    let mut series = vec![
        Series { unseen: empty, ..Series::line("Counted", Ink::Accent, Stroke::Bars, filled) },
        Series::line("Independent errors", Ink::Muted, Stroke::Dashed, independent),
        Series::line("Projected, with its 95% range", Ink::Series(0), Stroke::Band, projected),
        Series::markers("None lost: 95% bound", Ink::Accent, Marker::Circle, Vec::from_iter(none_lost)),
        Series::markers(format!("Lost words at {target_text}"), Ink::Text, Marker::Diamond, vec![target])
            .known_as("Target"),
    ];
    series.retain(|series| port.words > 0 && !series.points.is_empty());
    let (predicted, notice) =
        if overlay && port.words > 0 { predicted(app, port, &bins) } else { Default::default() };
    series.extend(predicted);
    Plot {
        name: "port-histogram".into(),
        title: format!("Codeword error histogram of {}", port.label),
        x: Axis::count("Wrong symbols in a codeword")
            .between(-0.7, f64::from(lost.first) + 0.9)
            .keyed("errors"),
        y: y.keyed("words"),
        series,
        rules: vec![Rule::Vertical(f64::from(lost.first) - 0.5, "Lost".into())],
        notes: vec![
            format!("{} {}.", port.outer, port.verdict),
            port.counting.clone(),
            [Some(&port.projection), port.note.as_ref()]
                .into_iter()
                .flatten()
                .cloned()
                .collect::<Vec<_>>()
                .join(" "),
        ],
        constants: vec![(port.target_metric.setting().key, port.target)],
        message: (port.words == 0).then(|| "All bins of this port are zero.".to_owned()),
        notice,
    }
}

/// The predicted histogram of each design on the page's link, for as many words as the port has. It is taken at the
/// user's operating point, or else at the SNR that gives as many error-free words.
fn predicted(app: App, port: &Assessment, bins: &[BinFigures]) -> (Vec<Series>, Option<Notice>) {
    let (scenario, all) = (app.scenario.get(), app.shown.read());
    let designs: Vec<&Shown> = current_first(&all).filter(|shown| shown.role != Role::Baseline).collect();
    let (loading, mut notice) = super::missing(app, &designs);
    let series = |shown: &&Shown| {
        let on_line = app.data.report(shown.design, scenario).ready().and_then(|report| report.snr_db);
        let predict = |estimator: &Estimator| Ok(port.predicted_words(estimator, on_line));
        let (snr_db, words) = match app.data.estimate(shown.design, scenario.link, predict) {
            Load::Ready(Ok(predicted)) => predicted,
            Load::Ready(Err(cause)) => {
                notice.get_or_insert(Notice::new(format!("Nothing for {}: {cause}.", shown.label)));
                return None;
            }
            _ => return None,
        };
        let points = bins.iter().zip(words).map(|(bin, y)| Point { y, ..place(bin) }).collect();
        Some(Series {
            label: format!("{}, at {snr_db:.2} dB", shown.name()),
            ink: if shown.role == Role::Current { Ink::Series(2) } else { shown.line(Vec::new()).ink },
            note: Some(format!("{} is predicted for {} on {}.", shown.name(), shown.design, scenario.link)),
            ..shown.markers(points)
        })
    };
    (designs.iter().filter_map(series).collect(), notice.or(loading.map(Notice::new)))
}

/// The bins of one port as they were read, each beside what independent errors and the projection give.
pub fn bins_table(port: &Assessment) -> TableData {
    let counts = port.counts.iter().copied().chain(std::iter::repeat(0));
    let row = |(bin, count): (&BinFigures, u64)| {
        let name = match bin.first == bin.last {
            _ if bin.is_lost => "Lost".to_owned(),
            true => bin.first.to_string(),
            false => format!("{} to {}", bin.first, bin.last),
        };
        let count = bin.counted.map(|_| if bin.is_lost { port.lost_words } else { count });
        let (low, high) = bin.projected.map(|words| (words.low, words.high)).unzip();
        Row {
            design: None,
            cells: vec![name.into(), count.into(), bin.independent.into(), low.into(), high.into()],
        }
    };
    TableData {
        name: "bins".into(),
        title: format!("The bins of {}, as they were read", port.label),
        columns: vec![
            Column::new("errors", "Wrong symbols", Style::Text),
            Column::new("words", "Codewords", Style::Count),
            Column::new("words_independent", "With independent errors", Style::Scientific),
            Column::new("words_projected_low", "Projected, at least", Style::RoughRate),
            Column::new("words_projected_high", "Projected, at most", Style::RoughRate),
        ],
        rows: port.bin_figures().iter().zip(counts).map(row).collect(),
        message: None,
    }
}

/// A row for each port. Exports have every field of `histogram --json`.
pub fn table(ports: &[Assessment]) -> TableData {
    let is_flr = ports.first().is_some_and(|port| port.target_metric == Metric::Flr);
    let (unit, keys) = if is_flr { ("FLR", ["flr", "flr_high"]) } else { ("CER", ["cer", "cer_high"]) };
    let mut table = TableData {
        name: "ports".into(),
        title: format!("{} ports", format::grouped(ports.len() as u64)),
        rows: vec![Row { design: None, cells: Vec::new() }; ports.len()],
        ..TableData::default()
    };
    let mut add = |key: &str, title: &str, style: Style, cell: &dyn Fn(&Assessment) -> Value| {
        table.push(Column::new(key, title, style), ports.iter().map(cell).collect());
    };
    let rates =
        |port: &Assessment| if is_flr { [port.flr, port.flr_high] } else { [port.cer, port.cer_high] };
    add("label", "Port", Style::Pick, &|port| port.label.as_str().into());
    add("summary", "Verdict", Style::Text, &|port| port.short_verdict().into());
    add(keys[0], unit, Style::RoughRate, &|port| rates(port)[0].filter(|_| port.has_figure()).into());
    add(keys[1], "At most (95%)", Style::RoughRate, &|port| rates(port)[1].into());
    add("symbol_error_rate", "Symbol error rate", Style::Scientific, &|port| port.symbol_error_rate.into());
    add("last_filled_bin", "Last bin", Style::Count, &|port| port.last_filled_bin().into());
    add("lost_words", "Lost", Style::Count, &|port| {
        port.lost_words_counted.then_some(port.lost_words).into()
    });
    add("words", "Codewords", Style::Count, &|port| port.words.into());
    let fields: Vec<Value> =
        ports.iter().map(|port| serde_json::to_value(port).unwrap_or_default()).collect();
    for key in fields.first().and_then(Value::as_object).into_iter().flat_map(|first| first.keys()) {
        let flat = |port: &Value| match &port[key] {
            Value::Array(items) => items.iter().map(Value::to_string).collect::<Vec<_>>().join(" ").into(),
            other => other.clone(),
        };
        if table.columns.iter().all(|column| column.key != *key) {
            table.append(key, fields.iter().map(flat));
        }
    }
    table
}
