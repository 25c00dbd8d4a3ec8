//! Tables as lines of text.

/// A group's name, visible and on one line.
pub(crate) fn label(name: &str) -> String {
    if name.is_empty() { "(blank)".into() } else { name.replace(char::is_control, " ") }
}

/// Lines of right-aligned columns, after an empty one.
pub(crate) fn table<const N: usize>(
    header: [&str; N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    aligned([header.map(str::to_owned)].into_iter().chain(rows).map(Vec::from).collect())
}

/// As [`table`], with only the columns that are `shown`.
pub(crate) fn table_of<const N: usize>(
    header: [(&str, bool); N],
    rows: impl IntoIterator<Item = [String; N]>,
) -> Vec<String> {
    let kept = |row: [String; N]| {
        row.into_iter().zip(header).filter_map(|(cell, (_, shown))| shown.then_some(cell)).collect()
    };
    aligned([header.map(|(name, _)| name.to_owned())].into_iter().chain(rows).map(kept).collect())
}

/// A heading, and the cells under it.
pub(crate) type Column = (String, Vec<String>);

/// As [`table`], from columns of one length.
pub(crate) fn columns(columns: &[Column]) -> Vec<String> {
    let header = columns.iter().map(|(heading, _)| heading.clone()).collect();
    let row = |i: usize| columns.iter().map(|(_, cells)| cells[i].clone()).collect();
    aligned([header].into_iter().chain((0..columns[0].1.len()).map(row)).collect())
}

/// As [`table`], with the header as the first row.
pub(crate) fn aligned(rows: Vec<Vec<String>>) -> Vec<String> {
    let width = |i: usize| rows.iter().map(|row| row[i].chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows[0].len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().zip(&widths).map(|(cell, width)| format!("  {cell:>width$}"));
        cells.collect::<String>().trim_end().to_owned()
    };
    [String::new()].into_iter().chain(rows.iter().map(line)).collect()
}
