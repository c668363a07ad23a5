//! One line of a table that is not CSV: split by pipes or spaces, or written in LaTeX.

use super::records::Dialect;

pub(super) const PIPES: [char; 3] = ['|', '│', '║'];

/// Words that are joined to the next word to form a column's name, as in `Coded BER`.
const LEADING: [&str; 8] = ["pre-fec", "post-fec", "coded", "uncoded", "decoded", "raw", "target", "link"];

/// The cells of a line.
pub(super) fn cells(line: &str, dialect: Dialect) -> Vec<String> {
    let line = unpadded(line);
    match dialect {
        Dialect::Pipes => {
            let inside = line.strip_prefix(PIPES).unwrap_or(line);
            inside.split(PIPES).map(|cell| plain_markdown(unpadded(cell))).collect()
        }
        Dialect::Latex if line.starts_with('\\') && !line.contains('&') => Vec::new(),
        Dialect::Latex => plain_latex(line).split('\t').map(|cell| unpadded(cell).to_owned()).collect(),
        Dialect::Aligned => {
            let spaced = line.replace('\t', "  ").replace('\u{a0}', " ");
            spaced.split("  ").map(unpadded).filter(|cell| !cell.is_empty()).map(str::to_owned).collect()
        }
        Dialect::Spaces | Dialect::Separated(_) => words(line),
    }
}

/// The plain text of a Markdown cell. Emphasis is removed, and a number written as a formula is converted.
fn plain_markdown(cell: &str) -> String {
    let cell = cell.trim_matches(['*', '`']);
    let has_formula = cell.matches('$').count() == 2 && (cell.ends_with('$') || cell.contains(['\\', '^']));
    match has_formula && !cell.starts_with(char::is_alphabetic) && cell.contains(|c: char| c.is_ascii_digit())
    {
        true => unpadded(&plain_latex(&cell.replace("\\%", "%").replace('%', "\\%"))).to_owned(),
        false => cell.to_owned(),
    }
}

/// Trims white space and invisible characters from both ends.
pub(super) fn unpadded(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || "\0\u{1a}\u{200b}\u{200e}\u{200f}".contains(c))
}

/// Whether a line is only a horizontal rule, like `|---|:-:|` or `=====`.
pub(super) fn is_rule(line: &str) -> bool {
    let draws = |c: char| "-=_|+:,; \t".contains(c) || ('─'..='╿').contains(&c);
    line.chars().all(draws)
        && ["--", "==", "__", ":-", "-:", "-|", "- |", "─", "═"].iter().any(|dashes| line.contains(dashes))
}

/// Splits at white space, except within quotes and brackets, and before a unit.
fn words(line: &str) -> Vec<String> {
    let mut cells: Vec<String> = Vec::new();
    let mut is_open = false;
    for word in line.split_whitespace() {
        let is_unit = word.starts_with(['(', '[']) || word == "%" || word.eq_ignore_ascii_case("db");
        match cells.last_mut().filter(|_| is_open || is_unit) {
            Some(cell) => *cell += &format!(" {word}"),
            None => cells.push(word.to_owned()),
        }
        let cell = cells.last().map_or("", String::as_str);
        // No name has 200 characters. The limit keeps a stray bracket from making this loop quadratic.
        is_open = cell.len() < 200
            && (cell.matches('"').count() % 2 == 1
                || cell.matches(['(', '[', '{']).count() > cell.matches([')', ']', '}']).count()
                || LEADING.iter().any(|word| cell.eq_ignore_ascii_case(word)));
    }
    cells.iter().map(|cell| cell.trim_matches(['"', '{', '}']).to_owned()).collect()
}

/// What a row of a `tabular` would show, with a tab between its cells.
fn plain_latex(line: &str) -> String {
    let (mut plain, mut rest) = (String::new(), line);
    while let Some(letter) = rest.chars().next() {
        rest = &rest[letter.len_utf8()..];
        match letter {
            '\\' if rest.starts_with('\\') => break,
            '\\' => rest = command(rest, &mut plain),
            '%' => break,
            '&' => plain.push('\t'),
            '~' | '\t' => plain.push(' '),
            '$' | '{' | '}' => {}
            _ => plain.push(letter),
        }
    }
    plain.replace("^•", "•").replace("--", "–").replace("–-", "–")
}

/// Writes what the command at the start of `text` shows, and returns the rest.
fn command<'a>(text: &'a str, plain: &mut String) -> &'a str {
    let letters = text.find(|c: char| !c.is_ascii_alphabetic()).unwrap_or(text.len());
    let (name, rest) = text.split_at(letters.max(text.chars().next().map_or(0, char::len_utf8)));
    let shown = match name {
        "color" | "textcolor" | "cellcolor" | "rowcolor" | "cite" | "cline" | "footnote" => {
            return rest.split_once('}').map_or("", |(_, rest)| rest);
        }
        "%" | "&" | "_" | "#" | "log" => name,
        "," | " " | ";" => " ",
        "times" | "cdot" => "×",
        "le" | "leq" => "≤",
        "lt" => "<",
        "approx" | "sim" => "≈",
        "pm" => "±",
        "hline" | "toprule" | "midrule" | "bottomrule" | "bf" | "it" | "rm" | "emph" | "num" | "!" => "",
        _ if name.starts_with("text") || name.starts_with("math") => "",
        // An unknown command must leave a mark, or the rest of the cell could be read as a different number.
        _ if rest.starts_with('{') => name,
        _ => "•",
    };
    *plain += shown;
    rest
}
