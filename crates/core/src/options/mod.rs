//! The options of the commands. Each is one record in a `request!`, from which come its setter, its
//! flag, its arguments in Python and R, and its line in the reference.

pub(crate) mod capitals;
pub(crate) mod choice;
pub(crate) mod field;
pub(crate) mod record;
mod request;
pub(crate) mod rows;
pub(crate) mod scale;
pub(crate) mod set_from;
mod setting;

pub(crate) use request::request;
pub use setting::Setting;
