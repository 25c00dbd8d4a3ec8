//! The HDF5 file, whose layout `docs/studies.md` describes.

use std::path::Path;

use anyhow::Result;
use hdf5::types::VarLenUnicode;
use hdf5::{Group, H5Type};
use ndarray::Array1;

use super::problem::Problem;
use super::study::{Method, Study};

/// Within a version, groups, datasets and attributes may be added, but none changes or goes.
const FORMAT_VERSION: u32 = 1;

pub(super) fn write(path: &Path, results: &[(&Problem, &[Study])]) -> Result<()> {
    let file = hdf5::File::create(path)?;
    attribute(&file, "format_version", &FORMAT_VERSION)?;
    text(&file, "program_version", env!("CARGO_PKG_VERSION"))?;
    for (problem, studies) in results {
        let case = file.create_group(&problem.name)?;
        text(&case, "scenario", &problem.process.scenario().to_string())?;
        text(&case, "reference", problem.reference)?;
        for study in *studies {
            let (group, steps) = (case.create_group(study.method.name())?, study.steps.iter());
            dataset(&group, "size", steps.clone().map(|step| step.size))?;
            dataset(&group, "value_error", steps.clone().map(|step| step.value_error))?;
            dataset(&group, "seconds", steps.clone().map(|step| step.seconds))?;
            dataset(&group, "threshold_error", steps.filter_map(|step| step.threshold_error))?;
            attribute(&group, "observed_order", &study.observed_order())?;
            if study.method == Method::Collocation {
                attribute(&group, "digits_per_degree", &study.digits_per_degree())?;
            }
        }
    }
    Ok(file.close()?)
}

/// Writes nothing if there are no values.
fn dataset<T: H5Type>(group: &Group, name: &str, values: impl Iterator<Item = T>) -> Result<()> {
    let values = Array1::from_iter(values);
    if !values.is_empty() {
        group.new_dataset_builder().with_data(&values).create(name)?;
    }
    Ok(())
}

fn attribute<T: H5Type>(group: &Group, name: &str, value: &T) -> Result<()> {
    Ok(group.new_attr::<T>().create(name)?.write_scalar(value)?)
}

fn text(group: &Group, name: &str, value: &str) -> Result<()> {
    attribute(group, name, &value.parse::<VarLenUnicode>()?)
}

#[cfg(test)]
mod tests {
    use cashfloor_model::Scenario;

    use super::super::study::tests::made_up;
    use super::*;
    use crate::write_whole;

    #[test]
    fn the_file_has_the_layout_of_version_1() -> Result<()> {
        let (folder, problem) = (tempfile::tempdir()?, Problem::reference("herd")?);
        let (path, studies) = (
            folder.path().join("study.h5"),
            Method::ALL.map(|method| made_up(method, |n| 1.0 / n)),
        );
        write_whole(&path, |draft| write(draft, &[(&problem, &studies)]))?;
        // Two groups of one name cannot be written, and must leave the first file as it was.
        assert!(
            write_whole(&path, |draft| write(draft, &[(&problem, &studies), (&problem, &studies)]))
                .is_err()
        );
        assert_eq!(std::fs::read_dir(&folder)?.count(), 1);

        let file = hdf5::File::open(&path)?;
        assert_eq!(file.attr("format_version")?.read_scalar::<u32>()?, 1);
        let scenario = file.group("herd")?.attr("scenario")?.read_scalar::<VarLenUnicode>()?;
        assert_eq!(&Scenario::from_toml(&scenario)?, problem.process.scenario());
        assert_eq!(
            file.group("herd/collocation")?.member_names()?,
            ["seconds", "size", "threshold_error", "value_error"]
        );
        assert_eq!(
            file.group("herd/monte-carlo")?.member_names()?,
            ["seconds", "size", "value_error"]
        );
        assert_eq!(
            file.dataset("herd/finite-difference/value_error")?.read_raw::<f64>()?[..3],
            [0.5, 1.0 / 3.0, 0.25]
        );
        let order =
            file.group("herd/finite-difference")?.attr("observed_order")?.read_scalar::<f64>()?;
        assert!((order - 1.0).abs() < 1e-9);
        Ok(())
    }
}
