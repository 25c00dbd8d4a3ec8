//! A statistical test is small under `cargo test`, and a study under `cargo xtask full-size`.

/// The environment variable by which the study asks for the full sizes.
pub const FULL_SIZE: &str = "CASHFLOOR_FULL_SIZE";

/// The size of a test: a count, a precision or a list of cases.
pub fn size<T>(quick: T, full: T) -> T {
    if std::env::var_os(FULL_SIZE).is_some() { full } else { quick }
}

/// Every one of `cases` at full size, and otherwise every `step`th.
pub fn thinned<T>(cases: impl IntoIterator<Item = T>, step: usize) -> Vec<T> {
    cases.into_iter().step_by(size(step, 1)).collect()
}
