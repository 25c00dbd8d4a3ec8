//! `init`, whose result is [`Scenario::TEMPLATE`](crate::Scenario::TEMPLATE).

use crate::options::request;

request! {
    /// What a front end asks of `init`.
    InitRequest with [] {
        /// Replace the file if it exists.
        force: bool,
    }
}

impl InitRequest {
    /// Whether `force` is set.
    pub fn may_replace(&self) -> bool {
        self.force
    }
}
