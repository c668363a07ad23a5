//! The pinned designs. Each has a place, which gives it its number and colour for as long as it is pinned.

use fec_model::design::Design;

use super::{Part, design_text};

/// The most designs that can be pinned.
pub const MAX_PINS: usize = 10;
const KEY: &str = "pin";

/// The pins by their places.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Pins([Option<Design>; MAX_PINS]);

impl Pins {
    /// Each pin with its place, from 0.
    pub fn placed(&self) -> impl Iterator<Item = (usize, Design)> + '_ {
        self.0.iter().enumerate().filter_map(|(place, pin)| Some((place, (*pin)?)))
    }

    /// Whether `design` is pinned.
    pub fn contains(&self, design: &Design) -> bool {
        self.0.contains(&Some(*design))
    }

    /// Pins `design` in the first free place, unless it is pinned already.
    pub fn add(&mut self, design: Design) -> Result<(), String> {
        self.add_from(0, design)
    }

    /// Unpins `design`. The others keep their places.
    pub fn remove(&mut self, design: Design) {
        self.0.iter_mut().for_each(|pin| *pin = pin.filter(|pin| *pin != design));
    }

    fn add_from(&mut self, first: usize, design: Design) -> Result<(), String> {
        if !self.contains(&design) {
            let free = (first..MAX_PINS).chain(0..first).find(|place| self.0[*place].is_none());
            let free = free.ok_or(format!("at most {MAX_PINS} designs can be pinned: remove one first"))?;
            self.0[free] = Some(design);
        }
        Ok(())
    }

    /// Reads a design, with its number in front if that is not the first free one: `3:kr4`.
    fn read(&mut self, text: &str) -> Result<(), String> {
        let numbered = text.split_once(':').and_then(|(number, design)| Some((number.parse().ok()?, design)));
        match numbered {
            Some((number @ 1..=MAX_PINS, design)) => self.add_from(number - 1, design_text::parse(design)?),
            Some((number, _)) => Err(format!("there is no pin {number}: use 1 to {MAX_PINS}")),
            None => self.add(design_text::parse(text)?),
        }
    }
}

impl Part for Pins {
    fn get(&self, _: &str) -> Option<String> {
        None
    }

    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>> {
        (key == KEY).then(|| self.read(text))
    }

    fn query(&self) -> Vec<(String, String)> {
        let pair = |(count, (place, design)): (usize, (usize, Design))| {
            let number = if place == count { String::new() } else { format!("{}:", place + 1) };
            (KEY.to_owned(), number + &design_text::nested(&design))
        };
        self.placed().enumerate().map(pair).collect()
    }
}

#[cfg(test)]
mod tests {
    use crate::state::State;

    #[test]
    fn a_pin_keeps_its_place_when_another_is_removed_and_in_the_link() {
        let (mut state, _) = State::from_link("?preset=kp4&pin=paper-1&pin=paper-2&pin=kr4");
        let places = |state: &State| state.pins.placed().map(|(place, _)| place).collect::<Vec<_>>();
        state.pins.remove("paper-2".parse().unwrap());
        assert_eq!(places(&state), [0, 2]);
        assert_eq!(state.link(), "?preset=kp4&pin=paper-1&pin=3:kr4");
        assert_eq!(State::from_link(&state.link()), (state.clone(), Vec::new()));
        state.pins.add("paper-3".parse().unwrap()).unwrap();
        assert_eq!(places(&state), [0, 1, 2]);
        assert!(State::from_link("?pin=11:kr4").1[0].contains("use 1 to 10"));
    }
}
