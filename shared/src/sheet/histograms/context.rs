//! What the text around a histogram says: the port's name, its code and its speed.

use super::{
    Counters,
    cells::{self, Line},
};
use crate::{
    design::OuterCode,
    quantity::{self, Unit},
};

/// How the names of network interfaces begin.
const INTERFACES: [&str; 14] = [
    "eth",
    "en",
    "et",
    "xe-",
    "ge-",
    "swp",
    "port",
    "hundredg",
    "fourhundredg",
    "eighthundredg",
    "hu",
    "mlx",
    "/dev/",
    "ib",
];

/// Empty counters with the name and the time that the lines above a histogram give. If the file has several histograms,
/// any title serves as a name.
pub(super) fn named_by(above: &[Line], is_among_several: bool) -> Counters {
    let (mut label, mut time) = (None, None);
    for line in above {
        let words: Vec<&str> =
            line.cells.iter().flat_map(|cell| cell.split(' ')).filter(|word| !word.is_empty()).collect();
        let words: Vec<&str> =
            words.iter().map(|word| word.trim_matches(|c| ":,;()[]\"'".contains(c))).collect();
        let times: Vec<&str> =
            words.iter().copied().filter(|word| cells::is_time(word) && !cells::is_number(word)).collect();
        match (&line.cells[..], &words[..]) {
            ([key, value], _) if line.row == 0 && cells::names_a_port(key) => label = Some(value.clone()),
            ([key, value], _) if line.row == 0 && cells::names_a_time(key) => time = Some(value.clone()),
            (_, [key, value]) if cells::names_a_port(key) && value.contains(|c: char| c.is_ascii_digit()) => {
                label = Some(if is_interface(value) { (*value).into() } else { format!("{key} {value}") });
            }
            _ => {
                label = words.iter().rfind(|word| is_interface(word)).map(|word| (*word).to_owned()).or(label)
            }
        }
        time = (!times.is_empty()).then(|| times.join(" ")).or(time);
    }
    let is_title =
        |line: &&Line| line.cells.len() == 1 && !line.cells[0].is_empty() && !cells::is_time(&line.cells[0]);
    let title =
        above.iter().rfind(is_title).filter(|line| is_among_several && line.row > 0 && time.is_none());
    let label = label.or(title.map(|line| line.cells[0].trim_end_matches(':').to_owned()));
    Counters { label: label.unwrap_or_default(), time, ..Counters::default() }
}

fn is_interface(word: &str) -> bool {
    let lower = word.to_ascii_lowercase();
    let is_plain = word.chars().all(|c| c.is_ascii_alphanumeric() || "/-_:.".contains(c));
    is_plain
        && word.ends_with(|c: char| c.is_ascii_digit())
        && INTERFACES.iter().any(|start| lower.starts_with(start))
}

/// What a file says of its ports.
#[derive(Debug, Default)]
pub(super) struct PortInfo {
    /// Every RS code that the file names. If it names some on a line with the word "active", only those are kept.
    pub codes: Vec<OuterCode>,
    /// The speed, if it names exactly one.
    pub payload_gbps: Option<f64>,
    /// Whether the file mentions uncorrectable words.
    pub mentions_lost_words: bool,
}

impl PortInfo {
    pub fn described_in(text: &str) -> Self {
        let (mut codes, mut active, mut speeds) = (Vec::new(), Vec::new(), Vec::new());
        for line in text.lines().map(str::to_ascii_lowercase) {
            if ["supported", "enabled", "advertis", "capab"]
                .iter()
                .any(|word| line.contains(word) && line.len() < 200)
            {
                continue;
            }
            if line.contains("active") { &mut active } else { &mut codes }.extend(codes_in(&line));
            speeds.extend(line.match_indices("speed").filter_map(|(at, _)| speed_after(&line[at + 5..])));
        }
        let mut codes = if active.is_empty() { codes } else { active };
        codes.sort();
        codes.dedup();
        speeds.dedup();
        Self {
            codes,
            payload_gbps: speeds.first().copied().filter(|_| speeds.len() == 1),
            mentions_lost_words: text.to_ascii_lowercase().contains("uncorr"),
        }
    }
}

/// Reads `KP4`, `RS544`, `RS-528` and `RS-FEC (544,514)`.
fn codes_in(line: &str) -> Vec<OuterCode> {
    let words: Vec<&str> =
        line.split(|c: char| !c.is_ascii_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let is_about_fec = line.contains("rs") || line.contains("fec");
    let named = |(index, word): (usize, &&str)| {
        let after_rs =
            words[..index].last().filter(|before| ["rs", "fec", "rsfec"].contains(*before)).map(|_| *word);
        match (*word, word.strip_prefix("rs").or(after_rs)) {
            // In 100GBASE-KR4 the 4 counts lanes.
            _ if words[..index].last().is_some_and(|before| before.ends_with("base")) => None,
            ("kp4", _) | (_, Some("544")) => Some(OuterCode::KP4),
            ("kr4", _) | (_, Some("528")) => Some(OuterCode::KR4),
            (_, Some("272")) => OuterCode::new(272, 7, 10).ok(),
            _ => None,
        }
    };
    let in_brackets = |rest: &str| {
        let mut numbers = rest.split([',', ')']).map(|number| number.trim().parse::<u32>().ok());
        let (length, dimension) = (numbers.next()??, numbers.next()??);
        let parity = length.checked_sub(dimension).filter(|parity| parity % 2 == 0 && is_about_fec)?;
        OuterCode::new(length, parity / 2, 10).ok()
    };
    let spelled_out: Vec<_> = line.split('(').skip(1).filter_map(in_brackets).collect();
    if spelled_out.is_empty() { words.iter().enumerate().filter_map(named).collect() } else { spelled_out }
}

/// Reads `: 400G` or `": "100000Mb/s"` as a nominal Ethernet rate, and returns it with the transcoding overhead added.
fn speed_after(rest: &str) -> Option<f64> {
    let value = rest.trim_start_matches([' ', '\t', ':', '=', '"']);
    let value = value.split(['"', ',', ';']).next()?.trim();
    let gbps = quantity::read(value, Unit::GigabitsPerSecond).ok().filter(|_| !cells::is_number(value))?;
    let nominal = if value.ends_with("be") { gbps / quantity::TRANSCODING } else { gbps };
    (10.0..=12_800.0).contains(&nominal).then_some(nominal * quantity::TRANSCODING)
}
