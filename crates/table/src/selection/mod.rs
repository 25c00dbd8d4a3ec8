//! Which rows count: those that meet the user's conditions, and of those with one id, the first.

mod conditions;
mod ids;

pub(crate) use self::conditions::Conditions;
pub(crate) use self::ids::{Ids, Standing};
