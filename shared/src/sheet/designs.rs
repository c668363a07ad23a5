//! A list of designs, with the column names of the paper's Table II.

use super::{
    grid::{Grid, Row, folded},
    in_row, number,
};
use crate::{
    Error,
    design::{Design, DesignSpec},
};

/// The designs in a file.
#[derive(Debug, Clone, PartialEq)]
pub struct DesignList {
    /// In the file's order; at least one.
    pub designs: Vec<ListedDesign>,
    /// What was ignored or guessed, for the user.
    pub notes: Vec<String>,
}

/// One row of a [`DesignList`].
#[derive(Debug, Clone, PartialEq)]
pub struct ListedDesign {
    /// Its row in the file, from 1.
    pub row: usize,
    /// Its label, or nothing.
    pub label: String,
    /// The design.
    pub design: Design,
    /// The row's own target FER.
    pub target_fer: Option<f64>,
    /// The row's own link BER.
    pub link_ber: Option<f64>,
}

/// Reads designs from the columns `scheme` (or `Type`), `M`, `N`, `T`, `m`, `n`, `b`, `t`, `J`, `B`,
/// `preset`, `target_fer`, `link_ber` and `label`. A row with only an outer code has no inner one.
///
/// ```
/// let list = fec_model::sheet::read_designs(b"N;T;n;t;J;Type\n544;15;57;1;2;MLC")?;
/// assert_eq!(list.designs[0].design.inner_words(), Some(272));
/// # Ok::<(), fec_model::Error>(())
/// ```
pub fn read_designs(bytes: &[u8]) -> Result<DesignList, Error> {
    let grid = Grid::read(bytes, key, "scheme,M,N,T,m,n,b,t,J")?;
    let design = |row| listed(&grid, row).map_err(|cause| in_row(row.number, cause));
    let designs = grid.rows.iter().map(design).collect::<Result<_, _>>()?;
    Ok(DesignList { designs, notes: grid.notes })
}

/// The wire name for a column. Only the letters that the paper uses twice keep their case.
fn key(name: &str) -> Option<&'static str> {
    let letter = DesignSpec::KEYS.into_iter().find(|key| *key == name.trim_matches('$'));
    letter.or(match folded(name).as_str() {
        "j" => Some("J"),
        "scheme" | "type" => Some("scheme"),
        "preset" => Some("preset"),
        "noinner" => Some("no_inner"),
        "targetfer" => Some("target_fer"),
        "linkber" => Some("link_ber"),
        _ => None,
    })
}

fn listed(grid: &Grid<&'static str>, row: &Row) -> Result<ListedDesign, String> {
    let mut spec = DesignSpec::default();
    let (mut target_fer, mut link_ber) = (None, None);
    let mut names_inner = false;
    for (column, cell) in grid.columns.iter().zip(&row.cells).filter(|(_, cell)| !number::is_blank(cell)) {
        let key = column.meaning;
        let in_column = |cause| format!("in the column {key}, {cause}");
        names_inner |= ["preset", "scheme", "m", "n", "b", "t", "J", "no_inner"].contains(&key);
        let text = match key {
            "target_fer" | "link_ber" => {
                let slot = if key == "link_ber" { &mut link_ber } else { &mut target_fer };
                *slot = Some(number::probability(cell).map_err(in_column)?);
                continue;
            }
            "preset" | "scheme" | "no_inner" => cell.replace(char::is_control, " "),
            _ => number::whole(cell).map_err(in_column)?.to_string(),
        };
        spec.set(key, &text).map_err(|error| error.to_string())?;
    }
    spec.no_inner |= !names_inner;
    let design = spec.resolve().map_err(|error| {
        // These are the faults that a header in the wrong case leads to.
        let absent = |key: &str| grid.columns.iter().all(|column| column.meaning != key);
        match error.field() {
            Some(key @ ("N" | "T" | "t")) if key == "t" || absent(key) => {
                format!("{error} (case matters: M, N and T are the outer code's, m, n and t the inner's)")
            }
            _ => error.to_string(),
        }
    })?;
    Ok(ListedDesign { row: row.number, label: row.label.clone(), design, target_fer, link_ber })
}
