//! When two names are the same.

/// The names that are `wanted` exactly, or failing that, but for case and separators.
pub(crate) fn matches(names: &[String], wanted: &str) -> Vec<usize> {
    let those = |test: &dyn Fn(&str) -> bool| {
        (0..names.len()).filter(|&i| test(&names[i])).collect::<Vec<_>>()
    };
    let (exact, loose) = (those(&|name| name == wanted), plain(wanted));
    if exact.is_empty() && !loose.is_empty() { those(&|name| plain(name) == loose) } else { exact }
}

pub(crate) fn plain(name: &str) -> String {
    name.chars()
        .filter(|&c| !c.is_whitespace() && !"_-.".contains(c))
        .flat_map(char::to_lowercase)
        .collect()
}
