//! One self-contained HTML page that recommends a strategy and shows why.

mod figures;
mod findings;
mod html;

pub(crate) use findings::Findings;
pub(crate) use html::page;
