//! Turns the cells of one row into a design and its conditions.

use crate::{
    design::{Design, DesignRequest, OuterCode, Preset},
    quantity::{Unit, quoted},
    report::Scenario,
    settings::{self, Group, Setting},
    sheet::{number, write::unguarded},
    units::Metric,
};

/// A row's cells that have a value, by their keys.
pub(super) struct Cells(Vec<(&'static str, String)>);

/// A row with none of these keys has no inner code.
const NAMING_INNER: [&str; 11] =
    ["preset", "design", "inner", "scheme", "m", "n", "k", "b", "t", "J", "no_inner"];

/// A cell without the marks that a paper's table puts beside it, such as ▲ or †.
fn unmarked(cell: &str) -> &str {
    cell.trim_matches(|c: char| c.is_whitespace() || "•*†‡".contains(c) || ('■'..='➿').contains(&c))
}

/// Whether a cell says that its column does not apply.
pub(super) fn is_empty(cell: &str) -> bool {
    let cell = unmarked(cell);
    number::is_blank(cell)
        || ["n/a", "na", "nan", "none", "null"].iter().any(|word| cell.eq_ignore_ascii_case(word))
}

impl Cells {
    pub fn new<'a>(cells: impl Iterator<Item = (&'static str, &'a str)>) -> Self {
        let mut given = Vec::new();
        for (key, cell) in cells {
            let is_left_out =
                Setting::find(key).is_some_and(|setting| setting.left_out.eq_ignore_ascii_case(cell));
            if key == "inner" && cell.eq_ignore_ascii_case("none") {
                given.push(("no_inner", "true".into()));
            } else if !is_empty(cell) && !is_left_out {
                given.push((key, unguarded(unmarked(cell)).replace(char::is_control, " ")));
            }
        }
        Self(given)
    }

    pub fn get(&self, key: &str) -> Option<&str> {
        self.0.iter().find(|(other, _)| *other == key).map(|(_, cell)| cell.as_str())
    }

    fn has_any(&self, keys: &[&str]) -> bool {
        keys.iter().any(|key| self.get(key).is_some())
    }

    /// Whether the row gives a target, in any unit.
    pub fn has_target(&self) -> bool {
        self.get("target").is_some() || Metric::ALL.iter().any(|unit| self.get(unit.setting().key).is_some())
    }

    /// The RS code that the row names, if it names no inner code.
    fn named_outer(&self) -> Option<OuterCode> {
        let mut request = DesignRequest::default();
        for key in ["outer", "design", "preset"] {
            request.set(key, self.get(key).unwrap_or_default()).ok()?;
        }
        request.spec.no_inner = !self.has_any(&["design", "preset"]);
        request.resolve().ok().filter(|design| design.inner().is_none()).map(|design| design.outer())
    }

    /// Renames n, k, t and m to N, K, T and B if they can only describe an RS code, as the standards write it. Returns
    /// whether it did.
    pub fn rename_as_standards(&mut self) -> bool {
        let [length, dimension, radius, bits] = ["n", "k", "t", "m"]
            .map(|key| self.get(key).and_then(|cell| number::whole(cell).ok()).map(u64::from));
        let is_whole_code = !self.has_any(&["outer", "preset", "design"])
            && dimension
                .zip(radius)
                .is_some_and(|(dimension, radius)| length == Some(dimension + 2 * radius));
        let repeats_name = |code: OuterCode| {
            let letters = [(length, code.length()), (dimension, code.dimension()), (radius, code.radius())];
            letters.iter().all(|&(given, own)| given.is_none_or(|given| given == u64::from(own)))
        };
        let is_rs = !self.has_any(&["N", "K", "T", "B", "inner", "scheme", "b", "J"])
            && length.or(dimension).or(radius).is_some()
            && (is_whole_code || self.named_outer().is_some_and(repeats_name))
            && bits.is_none_or(|bits| bits < 32 && length < Some(1 << bits));
        for (key, _) in self.0.iter_mut().filter(|_| is_rs) {
            let renamed =
                [("n", "N"), ("k", "K"), ("t", "T"), ("m", "B")].into_iter().find(|(old, _)| old == key);
            *key = renamed.map_or(*key, |(_, new)| new);
        }
        is_rs
    }

    /// Removes and returns the `design` cell if it does not parse as a design and other columns define the design. It
    /// is then only a label.
    pub fn take_free_name(&mut self) -> Option<String> {
        let at = self.0.iter().position(|(key, _)| *key == "design")?;
        let name = self.0[at].1.to_ascii_lowercase();
        let hints_at_inner = ["+", "bch", "hamming", "spc", "concat"].iter().any(|hint| name.contains(hint));
        let is_free_name = DesignRequest::default().set("design", &self.0[at].1).is_err()
            && self.has_any(&["N", "outer", "preset"])
            && (!hints_at_inner || self.has_any(&["n", "inner", "preset"]));
        is_free_name.then(|| self.0.remove(at).1)
    }

    pub fn request(&self) -> Result<DesignRequest, String> {
        let mut request = DesignRequest::default();
        for (key, cell) in self.0.iter().filter(|(key, _)| DesignRequest::takes(key)) {
            request.set(key, &checked(key, cell)?).map_err(|error| error.to_string())?;
        }
        let says_nothing = |key: &&str| self.get(key).is_none();
        request.spec.no_inner |= NAMING_INNER.iter().all(says_nothing);
        Ok(request)
    }

    /// The row's scenario, and any note on how it was read.
    pub fn scenario(&self, design: &Design) -> Result<(Scenario, Option<String>), String> {
        let mut scenario = Scenario::default();
        let mut set = |key: &str, cell: &str| {
            scenario.set(key, &checked(key, cell)?).map_err(|error| error.to_string())
        };
        let target = self.target()?;
        // Our own output has the target in the unit that the user gave, and again as a FER.
        let as_fer = self.get("target_fer").filter(|_| target.is_some());
        let mut given: Vec<(&str, &str)> = Vec::from_iter(target);
        let settings = self
            .0
            .iter()
            .filter(|(key, _)| Scenario::takes(key) && (*key != "target_fer" || as_fer.is_none()));
        given.extend(settings.map(|(key, cell)| (*key, cell.as_str())));
        for group in [Group::Target, Group::Point] {
            let mut keys = given
                .iter()
                .map(|(key, _)| key)
                .filter(|key| Setting::find(key).is_some_and(|s| s.group == group));
            if let Some((first, second)) = keys.next().zip(keys.next()) {
                return Err(format!(
                    "{first} and {second} both have a value, but they exclude each other: clear one"
                ));
            }
        }
        given.iter().try_for_each(|(key, cell)| set(key, cell))?;
        as_fer.map_or(Ok((scenario, None)), |cell| self.reconcile_targets(scenario, design, cell))
    }

    /// The key and the value of the columns `target_metric` and `target`.
    fn target(&self) -> Result<Option<(&'static str, &str)>, String> {
        let (metric, value) = match (self.get("target_metric"), self.get("target")) {
            (None, None) => return Ok(None),
            (Some(metric), Some(value)) => (metric, value),
            (Some(metric), None) if metric.eq_ignore_ascii_case("fer") => return Ok(None),
            (Some(_), None) => return Err("target_metric has no target beside it: give one".into()),
            (None, Some(both)) => both.rsplit_once(' ').filter(|_| !number::begins_like_number(both)).ok_or(
                "the column target does not say what it is a rate of: name it target_fer, target_cer, \
                 target_flr or target_ber",
            )?,
        };
        let is_named = |known: &Metric| {
            [known.name(), known.label()].iter().any(|name| name.eq_ignore_ascii_case(metric))
        };
        let found = Metric::ALL.into_iter().find(is_named);
        let found = found
            .ok_or_else(|| format!("{} is no unit of a target: use fer, cer, flr or ber", quoted(metric)))?;
        Ok(Some((found.setting().key, value)))
    }

    /// Compares the scenario's target with the column `target_fer`. If they differ, `target_fer` wins, because a script
    /// that edits our output is likely to change only that column.
    ///
    /// Lists from the first release have no column for X, the PCS codewords. X is then inferred from the two targets.
    fn reconcile_targets(
        &self,
        mut scenario: Scenario,
        design: &Design,
        cell: &str,
    ) -> Result<(Scenario, Option<String>), String> {
        let stated = number::finite(cell, Unit::Probability)
            .map_err(|cause| format!("in the column target_fer, {cause}"))?;
        let miss = |codewords: u32| {
            let mut other = scenario;
            other.link.pcs_codewords = codewords;
            (target_as_fer(&other, design) / stated).ln().abs()
        };
        let mut best = scenario.link.pcs_codewords;
        if self.get(settings::PCS_CODEWORDS.key).is_none() && miss(best) > ROUNDING {
            let all = 1..=settings::PCS_CODEWORDS.bounds().1 as u32;
            best = all.min_by(|a, b| miss(*a).total_cmp(&miss(*b))).unwrap_or(best);
        }
        // With bursts, only the estimator can convert a post-FEC BER to a FER, so the two targets are not compared.
        let is_result =
            scenario.metric == Metric::Ber && !(scenario.link.is_ideal_with(design) && design.is_pam4());
        if !is_result && !(0.0..=ROUNDING).contains(&miss(best)) {
            let note = format!(
                "the target is target_fer = {cell}, and not the {} of the columns target_metric and target: \
                 clear target_fer to use those",
                scenario.target_text()
            );
            let stated = settings::TARGET_FER.check(stated).map_err(|error| error.to_string())?;
            return Ok((scenario.with_target(Metric::Fer, stated), Some(note)));
        }
        scenario.link.pcs_codewords = if is_result { scenario.link.pcs_codewords } else { best };
        Ok((scenario, None))
    }

    pub fn baseline(&self) -> Result<Option<Design>, String> {
        let Some(name) = self.get("baseline") else { return Ok(None) };
        let design: Design = name.parse().map_err(|error| format!("in the baseline, {error}"))?;
        // A design's title does not show that 802.3dj's data is Gray-labelled, so the labelling is restored here.
        let preset = Preset::find("802.3dj").map(Preset::design).ok();
        let is_its_title = |preset: &Design| name.starts_with(&preset.to_string());
        Ok(Some(preset.filter(is_its_title).map_or(design, |preset| design.labelled_like(&preset))))
    }
}

/// The largest natural logarithm of the ratio of two equal rates, after a spreadsheet has rounded them to three digits.
const ROUNDING: f64 = 0.011;

/// The FER at which this design meets the target, where errors are independent.
pub(super) fn target_as_fer(scenario: &Scenario, design: &Design) -> f64 {
    let per_cer = |metric: Metric| metric.per_cer(design, scenario.link.pcs_codewords);
    (scenario.target * (per_cer(Metric::Fer) / per_cer(scenario.metric))).min(1.0)
}

/// The text to give to the setting `key`. A whole number in a file must meet stricter rules than a typed one.
fn checked(key: &str, cell: &str) -> Result<String, String> {
    match Setting::find(key).is_some_and(Setting::is_whole) {
        true => number::whole(cell)
            .map(|count| count.to_string())
            .map_err(|cause| format!("in the column {key}, {cause}")),
        false => Ok(cell.into()),
    }
}
