//! What a request's setters take.

use std::path::{Path, PathBuf};

use crate::options::capitals::Capitals;
use crate::options::rows::Columns;
use crate::survey::input::TableInput;

/// What the setter of a field of type `T` takes: a `T`, or a plainer form of one. `None` leaves a
/// field that has a default as it is.
pub trait Setting<T> {
    #[doc(hidden)]
    fn assign(self, field: &mut T);
}

macro_rules! settings {
    ($([$($generics:tt)*] $from:ty => $field:ty, $convert:expr;)*) => {$(
        impl<$($generics)*> Setting<$field> for $from {
            fn assign(self, field: &mut $field) {
                *field = $convert(self);
            }
        }
    )*};
}

settings! {
    [T] T => T, std::convert::identity;
    [T] T => Option<T>, Some;
    [T, U: Into<T>, const N: usize] [U; N] => Vec<T>, |list: Self| list.map(U::into).into();
    [] &str => String, String::from;
    [] &str => Option<String>, |text| Some(String::from(text));
    [] f64 => Capitals, Capitals::from;
    [] &str => Capitals, Capitals::from;
    [] &[f64] => Capitals, |list: Self| list.iter().copied().collect();
    [T: Into<Capitals>] Vec<T> => Capitals, Capitals::from_iter;
    [T: Into<Capitals>, const N: usize] [T; N] => Capitals, Capitals::from_iter;
    [] &str => Columns, |name| Columns::of([name]);
    [] String => Columns, |name| Columns::of([name]);
    [] Option<String> => Columns, Columns::of;
    [T: Into<String>] Vec<T> => Columns, Columns::of;
    [T: Into<String>, const N: usize] [T; N] => Columns, Columns::of;
    [] &str => Option<TableInput>, |path| Some(PathBuf::from(path).into());
    [] &Path => Option<TableInput>, |path| Some(PathBuf::from(path).into());
    [] PathBuf => Option<TableInput>, |path| Some(TableInput::from(path));
}

impl<T> Setting<T> for Option<T> {
    fn assign(self, field: &mut T) {
        if let Some(value) = self {
            *field = value;
        }
    }
}
