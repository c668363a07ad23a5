//! The `histogram` command, which assesses a port's codeword error histogram.

use std::path::PathBuf;

use clap::Args;
use fec_model::{
    Control,
    histogram::{Assessment, BinFigures, HistogramRequest},
    settings::{Kind, Setting},
    sheet,
};

use super::{
    flags::{Flags, Selection},
    input,
    output::{Format, wrapped},
    readable::{self, rate},
};
use crate::error::Error;

const EXAMPLES: &str = "\
Examples:
  fec-explorer histogram port.txt
  fec-explorer histogram ports.txt --target-flr 6e-11 --payload-gbps 400GbE --csv
  ethtool -I --show-fec eth0 | fec-explorer histogram -

The file may have a bin or a port to a row, ranges of bins, a log of snapshots, JSON, or a bare row of counts.";

/// Whether a port meets its target, from the codeword error histogram that it prints
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Histogram {
    /// The histogram as the equipment printed it, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    settings: Flags<Histogram>,
    #[command(flatten)]
    format: Format,
}

impl Selection for Histogram {
    fn settings() -> Vec<&'static Setting> {
        HistogramRequest::settings().collect()
    }
}

impl Histogram {
    /// Reads the file and prints each port's assessment.
    pub fn run(self) -> Result<(), Error> {
        let mut request = HistogramRequest::default();
        self.settings.apply(|key, text| request.set(key, text))?;
        let bytes = input::read(&self.file, "histogram", sheet::MAX_BYTES)?;
        let histograms = sheet::read_histograms(&bytes, &request).map_err(|error| {
            let setting = HistogramRequest::settings().find(|setting| error.field() == Some(setting.key));
            let flag = setting.map(|setting| {
                let words = if let Kind::Choice(words) = setting.kind {
                    format!(" {}", words.join("|"))
                } else {
                    String::new()
                };
                format!(" (--{}{words})", setting.long_flags()[0])
            });
            input::in_file(&self.file, format!("{error}{}", flag.unwrap_or_default()))
        })?;
        let ports = Assessment::of_all(&histograms, &request, &Control::default())?;
        self.format.print(&ports, &ports, || {
            let mut ports: Vec<&Assessment> = ports.iter().collect();
            ports.sort_by(|a, b| Assessment::worst_first(a, b));
            match ports[..] {
                [only] => one_port(only),
                _ => format!("{}\nThe worst port:\n\n{}", overview(&ports), one_port(ports[0])),
            }
        })
    }
}

/// The verdict, what it rests on, and the bins as they were read.
fn one_port(port: &Assessment) -> String {
    let mut text = wrapped(&format!("{}, {}: {}.", port.label, port.outer, port.verdict)) + "\n";
    let sentences = [&port.counting, &port.projection, &port.clustering].into_iter().chain(&port.note);
    text.extend(sentences.filter(|_| port.words > 0).map(|sentence| wrapped(sentence)));
    text.extend(
        port.matching_link
            .map(|link| format!("To explore that link: fec-explorer eval {}\n", link.arguments())),
    );
    let bins = port.bin_figures();
    let counts = port.counts.iter().map(u64::to_string).chain(std::iter::repeat("-".into()));
    let row = |(bin, count): (&BinFigures, String)| {
        let (name, count) = match bin.first == bin.last {
            _ if bin.is_lost => ("Lost".into(), bin.counted.map_or(count, |_| port.lost_words.to_string())),
            true => (bin.first.to_string(), count),
            false => (format!("{} to {}", bin.first, bin.last), count),
        };
        let range =
            bin.projected.map_or("-".into(), |words| format!("{:.1e} to {:.1e}", words.low, words.high));
        vec![name, count, rate(bin.independent), range]
    };
    let header = readable::texts(&["Errors", "Words", "If independent", "Projected"]);
    let rows = bins.iter().zip(counts).map(row);
    format!("{text}\n{}", readable::table(1, [header].into_iter().chain(rows)))
}

/// A row for each port, and then the notes, each with the ports that it is about.
fn overview(ports: &[&Assessment]) -> String {
    let unit = format!("{} (95% range)", ports[0].target_metric.label());
    let header = readable::texts(&["Port", "Code", "Verdict", &unit, "Words", "Lost", "Last bin"]);
    let row = |port: &&Assessment| {
        vec![
            port.label.clone(),
            port.outer.clone(),
            port.short_verdict(),
            port.rate_text(),
            port.words.to_string(),
            if port.lost_words_counted { port.lost_words.to_string() } else { "-".into() },
            port.last_filled_bin().map_or("-".into(), |bin| bin.to_string()),
        ]
    };
    let mut notes: Vec<(&str, Vec<&str>)> = Vec::new();
    for (note, label) in ports.iter().filter_map(|port| Some((port.note.as_deref()?, port.label.as_str()))) {
        match notes.iter_mut().find(|(known, _)| *known == note) {
            Some((_, labels)) => labels.push(label),
            None => notes.push((note, vec![label])),
        }
    }
    let note = |(note, labels): &(&str, Vec<&str>)| {
        wrapped(&format!(
            "{}: {note}",
            if labels.len() == ports.len() { "All ports".into() } else { labels.join(", ") }
        ))
    };
    format!(
        "{} ports against {} {:e}, the worst first.\n\n{}{}",
        ports.len(),
        ports[0].target_metric.label(),
        ports[0].target,
        readable::table(4, [header].into_iter().chain(ports.iter().map(row))),
        notes.iter().map(note).fold(String::new(), |all, note| if all.is_empty() {
            format!("\n{note}")
        } else {
            all + &note
        })
    )
}
