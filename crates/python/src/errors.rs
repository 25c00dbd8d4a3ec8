//! Failures as the package's exceptions.

use cashfloor_dispatch::Failure;
use pyo3::PyErr;

pyo3::import_exception!(cashfloor._errors, InputError);
pyo3::import_exception!(cashfloor._errors, SolverError);

pub(crate) fn raise(Failure { is_input, message, key, row }: Failure) -> PyErr {
    if is_input { InputError::new_err((message, key, row)) } else { SolverError::new_err(message) }
}
