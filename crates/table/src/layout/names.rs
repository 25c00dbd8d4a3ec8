//! When two names are the same.

/// The names that are `wanted` exactly, or failing that, but for case and separators.
pub(crate) fn matches(names: &[String], wanted: &str) -> Vec<usize> {
    let those = |test: &dyn Fn(&str) -> bool| {
        (0..names.len()).filter(|&i| test(&names[i])).collect::<Vec<_>>()
    };
    let (exact, loose) = (those(&|name| name == wanted), plain(wanted));
    if exact.is_empty() && !loose.is_empty() { those(&|name| plain(name) == loose) } else { exact }
}

/// In lower case and without separators, except between digits: `s1_11` and `s11_1` are two questions.
pub(crate) fn plain(name: &str) -> String {
    let mut plain = String::with_capacity(name.len());
    for part in name.split(|c: char| c.is_whitespace() || matches!(c, '_' | '-' | '.')) {
        if part.starts_with(char::is_numeric) && plain.ends_with(char::is_numeric) {
            plain.push('_');
        }
        if part.is_ascii() {
            plain.push_str(part);
        } else {
            plain.extend(part.chars().flat_map(char::to_lowercase));
        }
    }
    plain.make_ascii_lowercase();
    plain
}
