//! A design that is being edited. It remembers what the user asked for, so that setting a control back restores it.

use fec_model::Error;
use fec_model::design::{Design, Transceiver};

use super::requested::Requested;
use super::{Change, Parameter};

/// A design, and what the user asked for on the way to it.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Edited {
    requested: Requested,
    /// The request before the last control was first changed. Further changes of that control start from it.
    start: Requested,
    /// The parameter of that control.
    last: Option<Parameter>,
}

impl From<Design> for Edited {
    fn from(design: Design) -> Self {
        Self { requested: design.into(), start: design.into(), last: None }
    }
}

impl Edited {
    /// The design in force.
    pub fn design(&self) -> Design {
        self.requested.design
    }

    fn start_of(&self, parameter: Option<Parameter>) -> &Requested {
        if parameter.is_some() && parameter == self.last { &self.start } else { &self.requested }
    }

    /// The design whose valid values the control of `parameter` offers. It stays the same while that control is used.
    pub fn offering(&self, parameter: Parameter) -> Design {
        self.start_of(Some(parameter)).design
    }

    /// The design after `change`, or the rule that the change breaks.
    pub fn with(&self, change: Change) -> Result<Self, Error> {
        let (last, start) = (change.parameter(), *self.start_of(change.parameter()));
        Ok(Self { requested: start.with(change)?, start, last })
    }

    /// The value of `parameter` that was asked for, if a rule has forced another.
    pub fn overruled(&self, parameter: Parameter) -> Option<u32> {
        let now = parameter.of(&self.design())?;
        self.requested.asked(parameter).filter(|asked| *asked != now)
    }

    /// The other settings that the last control has changed, each as `n 68 → 62`.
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
