//! Tests that labels do not overlap, and that whatever is off the chart is marked.

use super::*;
use crate::chart_kit::{Axis, Marker, Point};

fn plot(series: Vec<Series>, rules: Vec<Rule>) -> (Plot, Frame) {
    let axis = Axis::linear("").between(0.0, 10.0);
    let plot = Plot { x: axis.clone(), y: axis, series, rules, ..Plot::default() };
    let frame = Frame::new(&plot, None, (600.0, 400.0), 12.0);
    (plot, frame)
}

fn points(all: &[(f64, f64)]) -> Vec<Point> {
    all.iter().map(|&(x, y)| Point::new(x, y)).collect()
}

/// A steep curve that crosses y = 3 at `x`.
fn waterfall(x: f64) -> Series {
    let line = Series::line("curve", Ink::Accent, Stroke::Solid, points(&[(x - 0.7, 10.0), (x + 0.3, 0.0)]));
    Series { threshold: Some(Point { note: Some("4.85e-3".into()), ..Point::new(x, 3.0) }), ..line }
}

#[test]
fn labels_lie_under_no_curve_and_on_no_other_label() {
    for first in (2..36).map(|step| 0.25 * f64::from(step)) {
        let curves = vec![waterfall(first), waterfall(first + 0.2), waterfall(9.9 - first / 2.0)];
        let rules =
            vec![Rule::Horizontal(3.0, "Target: FLR 6e-11".into()), Rule::Movable(5.0, "Your line".into())];
        let (plot, frame) = plot(curves, rules);
        let labels = Annotations::of(&plot, &frame).labels;
        assert_eq!(labels.len(), 5);
        for (index, label) in labels.iter().enumerate() {
            for path in plot.series.iter().map(|series| frame.path(&series.points, false)) {
                assert_eq!(label.area.clip(path[0], path[1]), None, "{} at {first}", label.text);
            }
            assert!(labels[..index].iter().all(|other| !other.area.overlaps(&label.area)), "at {first}");
        }
    }
}

#[test]
fn a_label_too_long_for_the_room_between_curves_folds() {
    let text = "Target: FLR 6e-11 (FER 1.7e-10 for 802.3dj model)";
    let curves = [2.5, 7.0].map(|x| Series { threshold: None, ..waterfall(x) });
    let (plot, frame) = plot(curves.into(), vec![Rule::Horizontal(3.0, text.into())]);
    let labels = Annotations::of(&plot, &frame).labels;
    assert_eq!(labels[0].form, Form::Folded);
    for path in plot.series.iter().map(|series| frame.path(&series.points, false)) {
        assert_eq!(labels[0].area.clip(path[0], path[1]), None);
    }
}

#[test]
fn a_label_too_long_for_two_lines_takes_more() {
    let text = "Your line: pre-FEC BER 2e-3 for 802.3dj model, MLSE, precoded, I = 8";
    let curves = [2.5, 7.0].map(|x| Series { threshold: None, ..waterfall(x) });
    let (plot, frame) = plot(curves.into(), vec![Rule::Movable(4.5, text.into())]);
    let labels = Annotations::of(&plot, &frame).labels;
    assert!(matches!(labels[0].form, Form::Narrow(_)), "{:?}", labels[0].form);
    for path in plot.series.iter().map(|series| frame.path(&series.points, false)) {
        assert_eq!(labels[0].area.clip(path[0], path[1]), None);
    }
}

#[test]
fn the_count_of_points_off_the_chart_keeps_clear_of_a_lines_label() {
    for x in (0..=40).map(|step| 0.25 * f64::from(step)) {
        let front = Series::markers("Front", Ink::Series(0), Marker::Circle, points(&[(x, 14.0), (x, 12.0)]));
        let (plot, frame) = plot(vec![front], vec![Rule::Vertical(1.0, "Latency cap of 20 kbit".into())]);
        let labels = Annotations::of(&plot, &frame).labels;
        assert!(!labels[0].area.overlaps(&labels[1].area), "at {x}");
    }
}

#[test]
fn whatever_is_off_the_chart_is_marked_at_its_edge() {
    let front = points(&[(1.0, 14.0), (2.0, 12.0), (3.0, 9.0), (4.0, f64::NAN)]);
    let series = vec![
        Series::line("Front", Ink::Series(0), Stroke::Solid, front).marked(Marker::Circle, 2.0),
        Series::markers("Pin 1", Ink::Pin(0), Marker::Square, points(&[(5.0, -1.0)])),
        Series::line("Far curve", Ink::Muted, Stroke::Dashed, points(&[(11.0, 8.0), (12.0, 2.0)])),
        Series::line("Runs over the edge", Ink::Accent, Stroke::Bold, points(&[(-5.0, 5.0), (15.0, 6.0)])),
    ];
    let (plot, frame) = plot(series, vec![Rule::Vertical(-2.0, "Limit".into())]);
    let found = Annotations::of(&plot, &frame);
    let texts: Vec<&str> = found.labels.iter().map(|label| label.text.as_str()).collect();
    assert_eq!(texts, ["Limit", "2 off the chart", "Pin 1", "Far curve"]);
    let expected = [(2.0, 10.0), (5.0, 0.0), (10.0, 8.0)].map(|(x, y)| frame.pixel(x, y));
    for (mark, at) in found.marks[1..].iter().zip(expected) {
        assert!((mark.at.0 - at.0).hypot(mark.at.1 - at.1) < 1e-6, "{mark:?} is not at {at:?}");
    }
    assert_eq!((found.marks.len(), found.marks[0].at.0), (4, frame.left));
}
