//! A value that may not have arrived.

/// The state of a value that has been requested.
#[derive(Clone, Debug, PartialEq)]
pub enum Load<T> {
    Pending,
    Ready(T),
    /// It failed, with a message that gives the cause and the fix.
    Failed(String),
}

impl<T> Load<T> {
    /// The value, if it has arrived.
    pub fn ready(&self) -> Option<&T> {
        match self {
            Self::Ready(value) => Some(value),
            _ => None,
        }
    }

    /// Chains a further load onto the value, once that has arrived.
    pub fn and_then<U>(self, next: impl FnOnce(T) -> Load<U>) -> Load<U> {
        match self {
            Self::Pending => Load::Pending,
            Self::Ready(value) => next(value),
            Self::Failed(cause) => Load::Failed(cause),
        }
    }

    /// Changes the value, if it has arrived.
    pub fn map<U>(self, change: impl FnOnce(T) -> U) -> Load<U> {
        self.and_then(|value| Load::Ready(change(value)))
    }

    /// What to tell the user while there is no value. `what` names it.
    pub fn status_text(&self, what: &str) -> Option<String> {
        match self {
            Self::Pending => Some(format!("Loading {what}…")),
            Self::Ready(_) => None,
            Self::Failed(cause) => Some(cause.clone()),
        }
    }
}

impl<T, E: ToString> From<Result<T, E>> for Load<T> {
    fn from(result: Result<T, E>) -> Self {
        result.map_or_else(|error| Self::Failed(error.to_string()), Self::Ready)
    }
}
