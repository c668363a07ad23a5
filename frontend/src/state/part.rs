//! The interface by which a part of the state is read and written, from the URL and from controls.

/// A part of the [`State`](super::State) that reads and writes its own keys.
pub trait Part {
    /// Its keys that have one value each. The URL holds those that differ from their default.
    fn keys(&self) -> Vec<&'static str> {
        Vec::new()
    }

    /// A setting as [`Part::set`] reads it; `None` if the key is not this part's.
    fn get(&self, key: &str) -> Option<String>;

    /// Changes a setting, or gives the cause and the fix and changes nothing; `None` if the key is
    /// not this part's.
    fn set(&mut self, key: &str, text: &str) -> Option<Result<(), String>>;

    /// Further pairs for the URL's query, such as those of a key that repeats.
    fn query(&self) -> Vec<(String, String)> {
        Vec::new()
    }

    /// Pairs for the URL's fragment, which browsers never send to a server.
    fn fragment(&self) -> Vec<(String, String)> {
        Vec::new()
    }
}
