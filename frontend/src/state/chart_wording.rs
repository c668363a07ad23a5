//! The user's wording of charts in the URL. It goes in the fragment, as a proposal's name may be confidential.

use fec_model::design::Design;

use super::{Part, State, design_text};
use crate::chart_kit::{Notes, Wording};

/// The names of designs, and the title and notes of each chart.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ChartWording {
    pub wording: Wording,
}

impl ChartWording {
    fn read(&mut self, key: &str, text: &str) -> Result<(), String> {
        let after_chart =
            |example: &str| text.split_once(':').ok_or(format!("write it like fer-vs-snr:{example}"));
        match key {
            "name" => {
                let (name, design) = text.rsplit_once('~').ok_or("write it like Our proposal~paper-2")?;
                self.wording.name(design_text::parse(design)?, name);
            }
            "title" => {
                let (chart, title) = after_chart("Our title")?;
                self.wording.caption(chart, &|caption| caption.title = title.to_owned());
            }
            "notes" => {
                let (chart, name) = after_chart("short")?;
                let notes = Notes::named(name)
                    .ok_or(format!("\"{name}\" is not a choice: use full, short or none"))?;
                self.wording.caption(chart, &|caption| caption.notes = notes);
            }
            _ => self.wording.caption(text, &|caption| caption.thresholds = Some(key == "thresholds")),
        }
        Ok(())
    }
}

impl Part for ChartWording {
    fn get(&self, _: &str) -> Option<String> {
        None
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        matches!(key, "name" | "title" | "notes" | "thresholds" | "no_thresholds")
            .then(|| self.read(key, text))
    }
}

impl State {
    /// The wording as pairs for the URL. Names of designs that are no longer shown are left out, as they would disclose
    /// those designs.
    pub(super) fn slide_pairs(&self) -> Vec<(&'static str, String)> {
        let is_shown =
            |design: &Design| [self.design, self.baseline()].contains(design) || self.pins.contains(design);
        let Wording { names, captions } = &self.charts.wording;
        let name = |(design, name)| ("name", format!("{name}~{}", design_text::nested(design)));
        let mut pairs: Vec<_> = names.iter().filter(|(design, _)| is_shown(design)).map(name).collect();
        for (chart, caption) in captions {
            pairs
                .extend((!caption.title.is_empty()).then(|| ("title", format!("{chart}:{}", caption.title))));
            pairs.extend(
                (caption.notes != Notes::default())
                    .then(|| ("notes", format!("{chart}:{}", caption.notes.name()))),
            );
            pairs.extend(
                caption
                    .thresholds
                    .map(|is_on| (if is_on { "thresholds" } else { "no_thresholds" }, chart.clone())),
            );
        }
        pairs
    }
}

#[cfg(test)]
mod tests {
    use crate::state::State;

    #[test]
    fn any_wording_survives_its_link() {
        let (mut state, _) = State::from_link("?preset=paper-2&T=12");
        let (design, words) = (state.design, " A~b: c&d=#e,\n%2C é ");
        state.charts.wording.name(design, words);
        state.charts.wording.caption("flr-vs-snr", &|caption| {
            (caption.title, caption.notes, caption.thresholds) =
                (words.into(), super::Notes::Full, Some(false));
        });
        assert_eq!(state.charts.wording.names[&design], "A~b: c&d=#e, %2C é");
        assert_eq!(State::from_link(&state.link()), (state.clone(), Vec::new()));
        assert!(!state.link().split('#').next().unwrap().contains("name"));
    }

    #[test]
    fn a_name_follows_an_edit_but_stays_with_a_pin() {
        let (mut state, _) = State::from_link("?preset=paper-2#name=Our proposal~paper-2");
        state.set("J", "4").unwrap();
        let pinned = state.design;
        assert_eq!(Vec::from_iter(&state.charts.wording.names), [(&pinned, &"Our proposal".to_owned())]);
        state.pin(pinned).unwrap();
        state.set("J", "5").unwrap();
        assert_eq!(Vec::from_iter(state.charts.wording.names.keys()), [&pinned]);
    }

    #[test]
    fn a_link_does_not_give_away_a_design_that_is_no_longer_shown() {
        let (mut state, _) = State::from_link("?preset=paper-2#name=Secret~paper-2");
        assert!(state.link().contains("Secret"));
        state.design = "kr4".parse().unwrap();
        assert_eq!(state.link(), "?preset=kr4");
    }
}
