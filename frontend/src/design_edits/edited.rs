//! A design under the user's hands, which remembers enough to go there and back.

use fec_model::Error;
use fec_model::design::{Design, Transceiver};

use super::wish::Wish;
use super::{Change, Parameter};

/// A design, and what the user asked for on the way to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edited {
    wish: Wish,
    /// The wish before the last control was first touched. Further changes of that control start from it.
    start: Wish,
    /// The parameter of that control.
    last: Option<Parameter>,
}

impl From<Design> for Edited {
    fn from(design: Design) -> Self {
        Self { wish: design.into(), start: design.into(), last: None }
    }
}

impl Edited {
    /// The design in force.
    pub fn design(&self) -> Design {
        self.wish.design
    }

    fn start_of(&self, parameter: Option<Parameter>) -> &Wish {
        if parameter.is_some() && parameter == self.last { &self.start } else { &self.wish }
    }

    /// The design whose values the control of `parameter` offers. Using that control leaves it as it is.
    pub fn offering(&self, parameter: Parameter) -> Design {
        self.start_of(Some(parameter)).design
    }

    /// The design after `change`, or the rule that the change breaks.
    pub fn with(&self, change: Change) -> Result<Self, Error> {
        let (last, start) = (change.parameter(), *self.start_of(change.parameter()));
        Ok(Self { wish: start.with(change)?, start, last })
    }

    /// The value of `parameter` that was asked for, if a rule has forced another.
    pub fn overruled(&self, parameter: Parameter) -> Option<u32> {
        let now = parameter.of(&self.design())?;
        self.wish.asked(parameter).filter(|asked| *asked != now)
    }

    /// What else the last control has moved, as `n 68 → 62`.
    pub fn moved(&self) -> Vec<String> {
        let (before, now) = (self.start.design, self.design());
        let others = Parameter::ALL.into_iter().filter(|parameter| Some(*parameter) != self.last);
        let mut moved: Vec<_> = others
            .filter_map(|parameter| {
                let (was, is) = (parameter.of(&before)?, parameter.of(&now)?);
                (was != is).then(|| format!("{} {was} → {is}", parameter.label().symbol))
            })
            .collect();
        if let Some((was, is)) =
            before.inner().zip(now.inner()).filter(|_| before.modulation() != now.modulation())
        {
            moved
                .extend((was.scheme() != is.scheme()).then(|| format!("{} → {}", was.scheme(), is.scheme())));
        }
        if self.last.is_some() {
            let (was, is) = (before.transceiver(), now.transceiver());
            let changed =
                Transceiver::settings().filter(|setting| was.get(setting.key) != is.get(setting.key));
            moved.extend(changed.map(|setting| match is.get(setting.key).as_str() {
                "" => format!("{} → {}", setting.name, setting.left_out),
                value => format!("{} → {value}", setting.name),
            }));
        }
        moved
    }
}
