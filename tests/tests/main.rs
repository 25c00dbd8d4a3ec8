//! The methods against the catalogue and each other. One program builds faster than one for each file.

mod bad_years;
mod by_wealth;
mod calibration;
mod closed_form;
mod depth;
mod error_estimates;
mod first_mesh;
mod fit_intervals;
mod growth;
mod growth_projection;
mod growth_simulation;
mod hard_cases;
mod programmes;
mod projection;
mod reference;
mod rough_projection;
mod shared_events;
mod simulation;
mod terms;
mod theory;
mod wider_simulation;
mod work;
