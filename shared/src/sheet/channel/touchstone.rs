//! The through path of a Touchstone file, of version 1 or 2, with two or four ports.

use super::{LossPoints, least_loss_db, per_ghz};
use crate::{
    Error,
    error::{invalid, require},
    quantity::quoted,
    sheet::in_row,
};

/// A Touchstone file has its option line or `[Version]` within this many lines, not counting comments.
const OPENING_LINES: usize = 3;

/// A differential path: its input ports and its output ports, counted from 0, and a description for the user.
type Path = ([usize; 2], [usize; 2], &'static str);

/// The two ways to number four ports. A file does not say which it has.
const PATHS: [Path; 2] = [([0, 2], [1, 3], "ports 1→2 and 3→4"), ([0, 1], [2, 3], "ports 1→3 and 2→4")];

/// The format of the two numbers that give a complex value.
#[derive(Clone, Copy, PartialEq)]
enum Form {
    RealImaginary,
    MagnitudeAngle,
    DecibelAngle,
}

/// Which entries of the S matrix are listed for each frequency, and in which order.
#[derive(Clone, Copy, PartialEq)]
enum Order {
    Rows,
    Columns,
    Lower,
    Upper,
}

/// The settings from the option line and the keywords above the data.
struct Options {
    per_ghz: f64,
    form: Form,
    is_version_2: bool,
    ports: Option<usize>,
    frequencies: Option<usize>,
    order: Option<Order>,
    /// In a mixed-mode file, the indices of the differential ports.
    differential: Vec<usize>,
}

/// The lines that hold more than a comment, each with its number.
fn lines(bytes: &[u8]) -> impl Iterator<Item = (usize, &[u8])> + Clone {
    let bytes = bytes.strip_prefix(b"\xef\xbb\xbf").unwrap_or(bytes);
    let end = if bytes.contains(&b'\n') { b'\n' } else { b'\r' };
    let all = bytes
        .split(move |&byte| byte == end)
        .map(|line| line.split(|&byte| byte == b'!').next().unwrap_or_default().trim_ascii());
    (1..).zip(all).filter(|(_, line)| !line.is_empty())
}

fn tokens(line: &[u8]) -> impl Iterator<Item = &[u8]> + Clone {
    line.split(|byte| byte.is_ascii_whitespace() || *byte == b',').filter(|token| !token.is_empty())
}

fn lowercase(bytes: &[u8]) -> String {
    String::from_utf8_lossy(bytes).to_lowercase()
}

/// The number of ports in a name such as `thru.s4p`.
fn named_ports(name: &str) -> Option<usize> {
    name.to_lowercase().rsplit_once(".s")?.1.strip_suffix('p')?.parse().ok()
}

pub(super) fn is_touchstone(bytes: &[u8], name: &str) -> bool {
    let is_opening = |(_, line): (usize, &[u8])| {
        let has = |words: &[&str]| tokens(&line[1..]).any(|token| words.contains(&&*lowercase(token)));
        lowercase(line).starts_with("[version]")
            || line[0] == b'#' && has(&["s", "y", "z"]) && has(&["ri", "ma", "db"])
    };
    named_ports(name).is_some() || lines(bytes).take(OPENING_LINES).any(is_opening)
}

pub(super) fn read(bytes: &[u8], name: &str) -> Result<LossPoints, Error> {
    let mut lines = lines(bytes).peekable();
    let mut options = Options {
        per_ghz: 1.0,
        form: Form::MagnitudeAngle,
        is_version_2: false,
        ports: None,
        frequencies: None,
        order: None,
        differential: Vec::new(),
    };
    // In version 2 the data follows its keyword, and other keywords may have numbers on lines of their own.
    while let Some((row, line)) = lines.next_if(|(_, line)| options.is_version_2 || b"#[".contains(&line[0]))
    {
        let line = lowercase(line);
        if line.starts_with("[network data]") {
            break;
        }
        options.read_line(&line).map_err(|cause| in_row(row, cause))?;
    }
    let ports = options.ports(lines.clone(), name)?;
    let places = options.places(ports);
    let (mut record, mut losses, mut has_end) = (Vec::new(), [Vec::new(), Vec::new()], false);
    for (row, line) in lines.filter(|(_, line)| line[0] != b'#') {
        // The noise parameters of two ports follow their data, five numbers to a line.
        has_end = line[0] == b'['
            || (ports == 2
                && record.is_empty()
                && !options.is_version_2
                && is_noise(line, &losses[0], &options));
        if has_end {
            break;
        }
        for (index, token) in tokens(line).enumerate() {
            if record.is_empty() && index > 0 {
                return Err(in_row(
                    row,
                    format!(
                        "it has more numbers than {ports} ports have at one frequency: check the file's port count"
                    ),
                ));
            }
            record.push(number(token).ok_or_else(|| {
                in_row(
                    row,
                    format!("{} is no number: the file is damaged or cut off", quoted(&lowercase(token))),
                )
            })?);
            if record.len() > 2 * places.len() {
                for (losses, db) in losses.iter_mut().zip(options.losses(&record[1..], &places)) {
                    losses.push((record[0] / options.per_ghz, db));
                }
                record.clear();
            }
        }
    }
    let count = losses[0].len();
    require!(
        record.is_empty()
            && options.frequencies.is_none_or(|stated| stated <= count)
            && (has_end || !options.is_version_2),
        "file",
        "the file is cut off after {count} frequencies: copy or download it again"
    );
    let is_single = ports == 2 || !options.differential.is_empty();
    let path = usize::from(!is_single && least_loss_db(&losses[1]) < least_loss_db(&losses[0]));
    let taken = match is_single {
        true if options.differential.is_empty() => "S21".into(),
        true => "SDD21".into(),
        false => format!("SDD21, through {}", PATHS[path].2),
    };
    Ok((std::mem::take(&mut losses[path]), vec![format!("the loss is that of {taken}")]))
}

fn number(token: &[u8]) -> Option<f64> {
    str::from_utf8(token).ok()?.parse().ok().filter(|value: &f64| !value.is_nan() && *value < f64::INFINITY)
}

fn is_noise(line: &[u8], so_far: &[(f64, f64)], options: &Options) -> bool {
    let ghz = tokens(line).next().and_then(number).map(|frequency| frequency / options.per_ghz);
    tokens(line).count() == 5 && so_far.last().zip(ghz).is_some_and(|(last, ghz)| ghz <= last.0)
}

impl Options {
    /// Reads the option line or a keyword line, which must be in lower case.
    fn read_line(&mut self, line: &str) -> Result<(), String> {
        for word in line.strip_prefix('#').unwrap_or_default().split_whitespace() {
            match word {
                "ri" => self.form = Form::RealImaginary,
                "ma" => self.form = Form::MagnitudeAngle,
                "db" => self.form = Form::DecibelAngle,
                "y" | "z" | "g" | "h" => {
                    return Err(format!(
                        "the file has {} parameters: save it with S parameters",
                        word.to_uppercase()
                    ));
                }
                _ => self.per_ghz = per_ghz(word).unwrap_or(self.per_ghz),
            }
        }
        let Some((keyword, value)) = line.split_once(']').map(|(keyword, value)| (keyword, value.trim()))
        else {
            return Ok(());
        };
        let count = || {
            value.parse().map(Some).map_err(|_| format!("{} is no count: the file is damaged", quoted(value)))
        };
        match (keyword, value) {
            ("[version", _) => self.is_version_2 = true,
            ("[number of ports", _) => self.ports = count()?,
            ("[number of frequencies", _) => self.frequencies = count()?,
            ("[two-port data order", "12_21") => self.order = self.order.or(Some(Order::Rows)),
            ("[matrix format", "lower") => self.order = Some(Order::Lower),
            ("[matrix format", "upper") => self.order = Some(Order::Upper),
            ("[mixed-mode order", _) => {
                self.differential = (0..)
                    .zip(value.split_whitespace())
                    .filter(|(_, mode)| mode.starts_with('d'))
                    .map(|(place, _)| place)
                    .collect();
                if !matches!(self.differential[..], [_, 0..4]) {
                    return Err("its mixed modes are not those of two differential ports: save it with four single-ended ports".into());
                }
            }
            _ => {}
        }
        Ok(())
    }

    /// The number of ports. In version 1 a frequency's first line has an odd count of numbers, and its other lines even ones.
    fn ports<'a>(&self, data: impl Iterator<Item = (usize, &'a [u8])>, name: &str) -> Result<usize, Error> {
        let mut counts = data.filter(|(_, line)| line[0] != b'#').map(|(_, line)| tokens(line).count());
        let first = counts.next().ok_or_else(|| {
            invalid!("file", "the file is cut off before its first frequency: copy or download it again")
        })?;
        let entries = (first + counts.take_while(|count| count % 2 == 0).sum::<usize>()) / 2;
        let counted = Some(entries.isqrt()).filter(|ports| ports * ports == entries && !self.is_version_2);
        if let Some((counted, named)) = counted.zip(named_ports(name)) {
            require!(
                counted == named,
                "file",
                "the file's name says {named} ports, but its first frequency has the numbers of {counted}: it is cut off, or needs another name"
            );
        }
        match self.ports.or(counted).or(named_ports(name)) {
            Some(ports @ (2 | 4)) => Ok(ports),
            Some(ports) => Err(invalid!(
                "file",
                "the file has {ports} port{}: give one with two ports, or with the four of one differential pair",
                if ports == 1 { "" } else { "s" }
            )),
            None => Err(invalid!(
                "file",
                "the numbers of the first frequency fit no count of ports: the file is damaged or cut off"
            )),
        }
    }

    /// The row and the column in the S matrix of each entry, in the file's order.
    fn places(&self, ports: usize) -> Vec<(usize, usize)> {
        let all = (0..ports).flat_map(|row| (0..ports).map(move |column| (row, column)));
        match self.order.unwrap_or(if ports == 2 { Order::Columns } else { Order::Rows }) {
            Order::Rows => all.collect(),
            Order::Columns => all.map(|(row, column)| (column, row)).collect(),
            Order::Lower => all.filter(|(row, column)| column <= row).collect(),
            Order::Upper => all.filter(|(row, column)| column >= row).collect(),
        }
    }

    /// The loss in dB along each of the [`PATHS`] at one frequency. If the file has only one path, both are its loss.
    fn losses(&self, numbers: &[f64], places: &[(usize, usize)]) -> [f64; 2] {
        let entry = |to: usize, from: usize| {
            let find = |place| places.iter().position(|own| *own == place);
            let Some(index) = find((to, from)).or_else(|| find((from, to))) else { return [0.0; 2] };
            let (first, second) = (numbers[2 * index], numbers[2 * index + 1]);
            let magnitude = if self.form == Form::DecibelAngle { libm::exp10(first / 20.0) } else { first };
            let (sine, cosine) = libm::sincos(second.to_radians());
            if self.form == Form::RealImaginary {
                [first, second]
            } else {
                [magnitude * cosine, magnitude * sine]
            }
        };
        let loss = |[real, imaginary]: [f64; 2]| -20.0 * libm::log10(libm::hypot(real, imaginary).max(1e-15));
        match self.differential[..] {
            [from, to] => [loss(entry(to, from)); 2],
            _ if places.len() <= 4 => [loss(entry(1, 0)); 2],
            _ => PATHS.map(|([plus, minus], [high, low], _)| {
                let [a, b, c, d] =
                    [entry(high, plus), entry(high, minus), entry(low, plus), entry(low, minus)];
                loss([0, 1].map(|part| (a[part] - b[part] - c[part] + d[part]) / 2.0))
            }),
        }
    }
}
