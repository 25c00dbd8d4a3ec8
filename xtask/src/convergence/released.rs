//! A study that release 0.1.0 wrote must open whole, and still mean what it meant.

use anyhow::Result;
use cashfloor_ide_solver::{Options, solve};
use cashfloor_model::Scenario;
use cashfloor_tests::{case, in_workspace};
use hdf5::Group;
use hdf5::types::VarLenUnicode;

fn text(group: &Group, name: &str) -> Result<String> {
    Ok(group.attr(name)?.read_scalar::<VarLenUnicode>()?.to_string())
}

fn assert_non_negative(values: &[f64], place: &str) {
    assert!(values.iter().all(|value| (0.0..f64::INFINITY).contains(value)), "{place}: {values:?}");
}

fn read_method(group: &Group, attributes: &[&str], datasets: &[&str]) -> Result<()> {
    assert_eq!(group.attr_names()?, attributes);
    assert_eq!(group.member_names()?, datasets);
    for name in attributes {
        assert_non_negative(&[group.attr(name)?.read_scalar()?], name);
    }
    let sizes = group.dataset("size")?.read_raw::<u64>()?;
    assert!(sizes.len() >= 3 && sizes.is_sorted(), "{sizes:?}");
    for name in datasets {
        let values = group.dataset(name)?.read_raw()?;
        assert_eq!(values.len(), sizes.len(), "{name}");
        assert_non_negative(&values, name);
    }
    Ok(())
}

#[test]
fn the_study_of_the_first_release_opens_whole() -> Result<()> {
    let file = hdf5::File::open(in_workspace("data/reference/study-0.1.0.h5"))?;
    assert_eq!(file.attr_names()?, ["format_version", "program_version"]);
    assert_eq!(file.attr("format_version")?.read_scalar::<u32>()?, 1);
    assert_eq!(text(&file, "program_version")?, "0.1.0");
    assert_eq!(file.len(), 7);
    for name in file.member_names()? {
        let group = file.group(&name)?;
        assert_eq!(group.attr_names()?, ["reference", "scenario"]);
        assert!(!text(&group, "reference")?.is_empty());

        let stored = text(&group, "scenario")?;
        let scenario = Scenario::from_toml(&stored)?;
        assert_eq!(scenario.to_string(), stored);
        let cost = solve(&scenario.process()?, &Options::default())?.cost_at_floor();
        assert!((cost / case(&name).cost_at_floor - 1.0).abs() < 1e-7, "{name}: {cost}");

        assert_eq!(group.member_names()?, ["collocation", "finite-difference", "monte-carlo"]);
        let (order, all) =
            ("observed_order", ["seconds", "size", "threshold_error", "value_error"]);
        read_method(&group.group("collocation")?, &["digits_per_degree", order], &all)?;
        read_method(&group.group("finite-difference")?, &[order], &all)?;
        read_method(&group.group("monte-carlo")?, &[order], &["seconds", "size", "value_error"])?;
    }
    Ok(())
}
