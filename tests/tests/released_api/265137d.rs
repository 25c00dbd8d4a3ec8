//! Every documented item that commit 265137d added to the package `cashfloor`.

use std::fmt::Debug;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cashfloor::*;
use cashfloor_model::Error as ModelError;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::Data;

type Checked<T> = Result<T, Error>;

fn scenarios() {
    type Checked<T> = Result<T, ModelError>;
    items! {
        limits::GROWTH_POINTS, limits::PROGRAMMES, limits::EMERGENCIES => usize;
        limits::UNIT_LENGTH => usize;
        GrowthTable::new => fn(Vec<f64>, Vec<f64>) -> Checked<GrowthTable>;
        Household::with_growth_table => fn(Household, GrowthTable) -> Checked<Household>;
        Scenario::with_household => fn(Scenario, Household) -> Scenario;
        Scenario::with_units => fn(Scenario, Units) -> Scenario;
        ScenarioBuilder::growth => fn(ScenarioBuilder, GrowthTable) -> ScenarioBuilder;
        ScenarioBuilder::units => fn(ScenarioBuilder, Units) -> ScenarioBuilder;
        Units::with_capital => fn(Units, &str) -> Checked<Units>;
        Units::with_price => fn(Units, &str, f64) -> Checked<Units>;
    }
    getters!(GrowthTable: capital, gain => &[f64]);
    getters!(Household: growth_table => Option<&GrowthTable>);
    getters!(Scenario: units => &Units);
    getters!(Units: capital => Option<&str>; price => Option<(&str, f64)>);
    traits! {
        GrowthTable => [Data + PartialEq];
        Units => [Data + PartialEq + Default];
    }
}

fn commands(scenario: &Scenario, file: impl Write + Send) {
    items! {
        appraise => fn(&Scenario, &AppraiseRequest) -> Checked<AppraiseResult>;
        calibrate => fn(&Scenario, &CalibrateRequest) -> Checked<CalibrateResult>;
    }
    let _: Checked<DesignResult> =
        design_export(scenario, &DesignRequest::default(), ExportFormat::Csv, file);
}

fn requests() {
    setters!(AppraiseRequest, CalibrateRequest: {
        at => [Capitals, Option<Capitals>, f64, &str, &[f64], Vec<f64>, [f64; 2]];
        seed => [u64, Option<u64>];
        monitor => [Monitor, Option<Monitor>];
    });
    setters!(AppraiseRequest, CalibrateRequest, DesignRequest: {
        decimal => [DecimalMark, Option<DecimalMark>];
        sheet, capital_column, weight_column, size_column => [&str, String, Option<String>];
        missing => [Vec<String>, Option<Vec<String>>, [&str; 2]];
        scale => [Vec<Scale>, Option<Vec<Scale>>, [Scale; 2], [(&str, f64); 2]];
        dash_as_zero => [bool, Option<bool>];
        skip_rows, keep_rows => [Vec<u64>, Option<Vec<u64>>, [u64; 2], [u32; 2]];
        negative => [Negative, Option<Negative>];
    });
    setters!(AppraiseRequest, DesignRequest: {
        households => [TableInput, Option<TableInput>, &str, &Path, PathBuf];
        by => [&str, String, Option<String>];
    });
    setters!(AppraiseRequest, CalibrateRequest, DesignRequest, FitRequest, PopulationRequest,
        ProjectRequest, ReportRequest: {
        encoding => [&str, String, Option<String>];
        r#where => [Vec<Condition>, Option<Vec<Condition>>, [Condition; 2], [(&str, &str); 2]];
    });
    setters!(AppraiseRequest, CalibrateRequest, DesignRequest, PopulationRequest, ProjectRequest,
        ReportRequest: {
        id_column => [Columns, Option<Columns>, &str, String, Option<String>, Vec<String>,
            Vec<&str>, [&str; 2]];
    });
    setters!(DesignRequest, PopulationRequest, ProjectRequest, ReportRequest: {
        set_from => [Vec<SetFrom>, Option<Vec<SetFrom>>, [SetFrom; 2], [(&str, &str); 2]];
    });
    setters!(CalibrateRequest, ReportRequest: {
        panel => [TableInput, Option<TableInput>, &str, &Path, PathBuf];
        time_column => [&str, String, Option<String>];
    });
    setters!(AppraiseRequest: {
        years, futures => [u64, Option<u64>];
        return_periods => [Vec<f64>, Option<Vec<f64>>, [f64; 2], [i32; 2]];
        precision => [f64, Option<f64>];
        tune => [bool, Option<bool>];
    });
    setters!(FitRequest: { blank_as_zero => [bool, Option<bool>]; });
    setters!(ReportRequest: {
        panel_capital_column, panel_weight_column => [&str, String, Option<String>];
    });
    traits! {
        AppraiseRequest, CalibrateRequest => [Debug + Clone + Default + DeserializeOwned];
        Columns => [Data + Default + Eq];
        Condition => [Eq];
        Condition, SetFrom => [Data + PartialEq + FromStr<Err = Error>];
        Condition, SetFrom => [for<'a> From<(&'a str, &'a str)>];
    }
}

fn answers() {
    items! {
        CalibrateResult::gain => fn(&CalibrateResult, f64) -> Gain;
        Finding::Yes, Finding::No, Finding::CannotTell => Finding;
    }
    getters!(CalibrateResult: scenario => &Scenario; scenario_file => String);
    getters!(DesignResult: byte_order_mark => &'static str);
    getters!(PopulationResult: rules => Option<&RuleRange>);
    getters!(ProjectResult: rules => Option<&RuleRange>);
    getters!(Accuracy: error_estimate, scale, cost_error, edge_error, tolerance,
        valid_up_to => f64; converged, optimal => bool; violations => &[Violation]);
    traits! {
        AppraiseResult, CalibrateResult => [Debug + Clone + Answer];
        Burden, Excess, GroupPart, LeastCost, Tuned, Gain, GrowthUncertainty,
        Move => [Data + PartialEq + Serialize + Copy];
        ProgrammeAppraisal, ProgrammeYear, Backtest, FittedGrowth, TailoredGroup, KeyRange,
        RuleRange => [Data + PartialEq + Serialize];
        GroupAppraisal, GroupProgramme, Tailoring => [Data + Serialize];
        TailoredGroup => [Default];
        Finding => [Data + Copy + Eq + Serialize];
    }
}

fn fields_of_answers() {
    fields!(AppraiseResult: model => Model; capital => Option<f64>; per => Per; households, skipped,
        zeroed, futures, seed => u64; total_weight, precision => f64; converged => bool; unaided,
        optimal => Burden; programmes => Vec<ProgrammeAppraisal>; frontier => Vec<LeastCost>;
        groups => Vec<GroupAppraisal>);
    fields!(Burden: cost, cost_error, years_poor, years_poor_error => f64);
    fields!(ProgrammeAppraisal: name => String; cost, cost_error, years_poor, years_poor_error,
        immediate_transfers, immediate_transfers_error, least_cost, least_cost_error => f64;
        exclusion_error, inclusion_error => Option<f64>; excess => Excess;
        years => Vec<ProgrammeYear>; tuned => Option<Tuned>; lives => u64; precise => bool);
    fields!(Excess: total, total_error, consumed, consumed_error, assessments, assessments_error,
        targeting, targeting_error, delay, delay_error, shape, shape_error => f64);
    fields!(ProgrammeYear: year => u64; transfers, transfers_error, share_poor, share_poor_error,
        poverty_gap, poverty_gap_error => f64; reserve => Vec<Reserve>);
    fields!(Tuned: eligible_below, benefit, top_up_to => Option<f64>; cost, cost_error, years_poor,
        years_poor_error => f64);
    fields!(LeastCost: years_poor, least_cost => f64);
    fields!(GroupAppraisal: name => String; total_weight => f64; unaided, optimal => Burden;
        programmes => Vec<GroupProgramme>);
    fields!(GroupProgramme: name => String; part => GroupPart);
    fields!(GroupPart: cost, cost_error, years_poor, years_poor_error => f64; exclusion_error,
        inclusion_error => Option<f64>);
    fields!(CalibrateResult: households, observations, waves, skipped => u64; per => Per;
        growth => FittedGrowth; noise, outliers, prevention_pays, lowest_seen, paper_rate => f64;
        uncertainty => GrowthUncertainty; trap, paper_rejected, bends => Finding; start => Interval;
        waves_differ, converged => bool; common_drift => Option<f64>; backtest => Vec<Backtest>;
        points => Vec<Gain>);
    fields!(FittedGrowth: capital, gain => Vec<f64>);
    fields!(GrowthUncertainty: threshold, cost => Interval);
    fields!(Gain: capital, gain, low, high => f64);
    fields!(Backtest: law => &'static str; years => f64; households => u64; rose, fell => Move);
    fields!(Move: observed, predicted, standard_error => Option<f64>);
    fields!(DesignResult: tailoring => Option<Tailoring>);
    fields!(Tailoring: households, skipped => u64; per => Per; total_weight, tailored_cost,
        tailored_objective, uniformity_cost => f64; choices, groups => Vec<TailoredGroup>);
    fields!(TailoredGroup: name => String; total_weight, uninsured_cost, tailored_cost => f64);
    fields!(RuleRange: scenarios, with_bands => u64; set_from => Vec<KeyRange>; floor, cutoff,
        trigger, threshold => Interval);
    fields!(KeyRange: key, column => String; low, high => f64);
    fields!(Reserve: mean_beyond, mean_beyond_standard_error => f64; at_jump => bool);
    fields!(ReportResult: calibrate => Option<CalibrateResult>;
        appraise => Option<AppraiseResult>);
}
