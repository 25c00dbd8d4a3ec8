//! Every documented item of the package `cashfloor` at commit 6f57c49. Items that the first release
//! already had are in that release's file.

use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::str::FromStr;

use cashfloor::*;
use cashfloor_model::{Error as ModelError, SharedEvent};
use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Map, Value};

use crate::Data;

type Checked<T> = Result<T, Error>;

fn shared_with_the_first_release() {
    macro_rules! same {
        ($($library:ident: $($name:ident),+;)+) => {
            $($(let _ = |value: $library::$name| -> $name { value };)+)+
        };
    }
    same! {
        cashfloor_analysis: Family;
        cashfloor_ide_solver: Method;
        cashfloor_model: Band, Cover, Draft, Household, Insurance, Law, Scenario, Strategy, Tier;
        cashfloor_montecarlo: Estimator;
        cashfloor_table: DecimalMark;
    }
    items! {
        limits::SCENARIO_BYTES, limits::ATOMS, limits::TIERS, limits::BANDS => usize;
        limits::COMPONENTS, limits::MIXTURE_DEPTH => usize;
    }
}

fn scenarios(
    draft: &mut Draft,
    name: impl Into<String>,
    tiers: impl IntoIterator<Item = (f64, f64)>,
    events: impl IntoIterator<Item = SharedEvent>,
) {
    use ScenarioBuilder as Builder;
    type Checked<T> = Result<T, ModelError>;
    items! {
        limits::SHARED_EVENTS, limits::DENSITIES, limits::NAME_LENGTH => usize;
        Scenario::builder => fn() -> Builder;
        Scenario::with_shared_events => fn(Scenario, Vec<SharedEvent>) -> Checked<Scenario>;
        Scenario::with_fixed_cost => fn(Scenario, f64) -> Checked<Scenario>;
        Scenario::with_poverty_price => fn(Scenario, Option<f64>) -> Checked<Scenario>;
        Scenario::with_consumption => fn(Scenario, Option<Consumption>) -> Scenario;
        Builder::poverty_line, Builder::consumption_rate, Builder::income_rate,
        Builder::investment_rate, Builder::loss_rate, Builder::discount_rate, Builder::retention,
        Builder::loading, Builder::fixed_cost,
        Builder::poverty_price => fn(Builder, f64) -> Builder;
        Builder::remaining => fn(Builder, Law) -> Builder;
        Builder::insurance => fn(Builder, Insurance) -> Builder;
        Builder::cover => fn(Builder, Cover) -> Builder;
        Builder::consumption => fn(Builder, Consumption) -> Builder;
        Consumption::new => fn(f64, f64) -> Checked<Consumption>;
        SharedEvent::with_index => fn(SharedEvent, f64) -> Checked<SharedEvent>;
        Cover::Index => Cover;
        Band::with_until => fn(f64, f64, f64) -> Checked<Band>;
        Strategy::with_trigger => fn(f64, f64, f64, Vec<Band>) -> Checked<Strategy>;
    }
    let _: Builder = Scenario::builder().income_tiers(tiers).shared_events(events);
    let _: Checked<SharedEvent> = SharedEvent::new(name, 0.1, Law::beta(1.0, 1.0).unwrap());
    let _: Checked<()> = draft.set_value("losses.rate", Value::Null);
    let _ = |scenario: &Scenario| Draft::from(scenario);
    getters!(Scenario: to_builder => Builder; shared_events => &[SharedEvent]; fixed_cost => f64;
        poverty_price => Option<f64>; consumption => Option<Consumption>);
    getters!(Builder: build => Checked<Scenario>);
    getters!(Consumption: weight, aversion => f64);
    getters!(SharedEvent: name => &str; rate, index => f64; remaining => &Law);
    getters!(Band: until => f64);
    getters!(Strategy: trigger, cutoff => f64);
    traits! {
        Builder => [Data];
        Consumption => [Data + PartialEq + Copy];
        SharedEvent => [Data + PartialEq];
        Scenario, Law, Cover, Band => [Serialize + DeserializeOwned];
        Band => [Display + FromStr<Err = ModelError>];
        Strategy => [Serialize];
    }
}

fn commands(scenario: &Scenario, base: impl Into<Draft>, csv: impl Write, file: impl Write + Send) {
    items! {
        solve => fn(&Scenario, &SolveRequest) -> Checked<SolveResult>;
        evaluate => fn(&Scenario, &EvaluateRequest) -> Checked<SolveResult>;
        compare => fn(&Scenario, &CompareRequest) -> Checked<CompareResult>;
        design => fn(&Scenario, &DesignRequest) -> Checked<DesignResult>;
        design_by_wealth => fn(&Scenario, &ByWealthRequest) -> Checked<ByWealthResult>;
        fit => fn(&Scenario, &FitRequest) -> Checked<FitResult>;
        population => fn(&Scenario, &PopulationRequest) -> Checked<PopulationResult>;
        project => fn(&Scenario, &ProjectRequest) -> Checked<ProjectResult>;
        report => fn(&Scenario, &ReportRequest) -> Checked<ReportResult>;
        closed_form => fn(&Scenario, &ClosedFormRequest) -> Checked<ClosedFormResult>;
        simulate => fn(&Scenario, &SimulateRequest) -> Checked<SimulateResult>;
        validate => fn(&Scenario, &ValidateRequest) -> Checked<ValidateResult>;
    }
    let request = PopulationRequest::default();
    let _: Checked<PopulationResult> = population_into(scenario, &request, csv);
    let _: Checked<PopulationResult> =
        population_export(scenario, &request, ExportFormat::Xlsx, file);
    let _: Checked<SweepResult> = sweep(base, &SweepRequest::default());
    fn each<E: From<Error>>(
        base: impl Into<Draft>,
        deliver: impl FnMut(SweepPoint) -> Result<(), E>,
    ) -> Result<SweepResult, E> {
        sweep_each::<E>(base, &SweepRequest::default(), deliver)
    }
}

fn requests() {
    setters!(SolveRequest, EvaluateRequest, CompareRequest, DesignRequest, ByWealthRequest,
        SweepRequest, ProjectRequest, ReportRequest, ClosedFormRequest, SimulateRequest,
        ValidateRequest: {
        at => [Capitals, Option<Capitals>, f64, &str, &[f64], Vec<f64>, Vec<String>, [f64; 2],
            [&str; 2]];
        tolerance => [f64, Option<f64>];
    });
    setters!(PopulationRequest: { tolerance => [f64, Option<f64>]; });
    setters!(ByWealthRequest, FitRequest, ProjectRequest, ReportRequest, SimulateRequest,
        ValidateRequest: {
        seed => [u64, Option<u64>];
    });
    setters!(DesignRequest, ByWealthRequest, SweepRequest, FitRequest, PopulationRequest,
        ProjectRequest, ReportRequest, SimulateRequest, ValidateRequest: {
        monitor => [Monitor, Option<Monitor>];
    });
    setters!(EvaluateRequest, ProjectRequest, SimulateRequest, ValidateRequest: {
        threshold, trigger, cutoff => [f64, Option<f64>];
        band => [Vec<Band>, Option<Vec<Band>>, [Band; 2]];
    });
    setters!(SimulateRequest, ValidateRequest: {
        optimize => [bool, Option<bool>];
        paths => [u64, Option<u64>];
        precision => [f64, Option<f64>];
        estimator => [Estimator, Option<Estimator>];
    });
    setters!(FitRequest, PopulationRequest, ProjectRequest, ReportRequest: {
        decimal => [DecimalMark, Option<DecimalMark>];
        sheet, weight_column => [&str, String, Option<String>];
        missing => [Vec<String>, Option<Vec<String>>, [&str; 2]];
        scale => [Vec<Scale>, Option<Vec<Scale>>, [Scale; 2], [(&str, f64); 2]];
        dash_as_zero => [bool, Option<bool>];
        skip_rows, keep_rows => [Vec<u64>, Option<Vec<u64>>, [u64; 2], [u32; 2]];
    });
    setters!(PopulationRequest, ProjectRequest, ReportRequest: {
        households => [TableInput, Option<TableInput>, &str, &Path, PathBuf];
        capital_column, size_column, by => [&str, String, Option<String>];
        negative => [Negative, Option<Negative>];
        budget => [f64, Option<f64>];
    });
    setters!(DesignRequest, ByWealthRequest: {
        cover => [Vec<Cover>, Option<Vec<Cover>>, [Cover; 2]];
        loading => [f64, Option<f64>];
    });
    setters!(SolveRequest: {
        method => [Method, Option<Method>];
        nodes => [u64, Option<u64>];
    });
    setters!(SweepRequest: { vary => [Vec<String>, Option<Vec<String>>, [&str; 2]]; });
    setters!(FitRequest: {
        file => [TableInput, Option<TableInput>, &str, &Path, PathBuf];
        loss_column, value_column => [&str, String, Option<String>];
        period_columns => [Vec<String>, Option<Vec<String>>, [&str; 2]];
        shared_above, years_per_row => [f64, Option<f64>];
        cap => [bool, Option<bool>];
        law => [Family, Option<Family>];
        resamples => [u64, Option<u64>];
    });
    setters!(ProjectRequest: {
        years, futures => [u64, Option<u64>];
        return_periods => [Vec<f64>, Option<Vec<f64>>, [f64; 2], [i32; 2]];
    });
    setters!(ReportRequest: {
        title => [&str, String, Option<String>];
        loading => [f64, Option<f64>];
    });
    setters!(ClosedFormRequest: { threshold, trigger => [f64, Option<f64>]; });
    setters!(SimulateRequest: {
        sample_paths => [bool, Option<bool>];
        sample_count => [u64, Option<u64>];
        years => [f64, Option<f64>];
    });
    fn any_setting(tolerance: impl Setting<f64>) -> SolveRequest {
        SolveRequest::default().tolerance(tolerance)
    }
    // A literal needs no suffix.
    let _ = ProjectRequest::default().years(5).seed(2).at(30.0).threshold(25.0);
    let _ = SimulateRequest::default().paths(1000).at([20.0, 30.0]);
    getters!(SweepRequest: check_chart => Checked<()>);
    traits! {
        SolveRequest, EvaluateRequest, CompareRequest, DesignRequest, ByWealthRequest, SweepRequest,
        FitRequest, PopulationRequest, ProjectRequest, ReportRequest, ClosedFormRequest,
        SimulateRequest, ValidateRequest => [Debug + Clone + Default + DeserializeOwned];
    }
}

fn values_of_options(
    reader: impl Read,
    report: impl Fn(Progress) + Send + Sync + 'static,
    cancel: impl Fn() -> bool + Send + Sync + 'static,
) {
    items! {
        Capitals::MAX_LEVELS => u64;
        Negative::Refuse, Negative::Zero, Negative::Skip => Negative;
        Format::Text, Format::Json, Format::Csv => Format;
        ExportFormat::Csv, ExportFormat::Tsv, ExportFormat::Xlsx => ExportFormat;
        ExportFormat::for_path => fn(&Path) -> Checked<ExportFormat>;
    }
    let _: Checked<TableInput> = TableInput::from_reader("survey", reader);
    let _: Monitor = Monitor::default().on_progress(report).cancel_if(cancel);
    getters!(Capitals: levels => Checked<Vec<f64>>);
    fields!(Progress: unit => &'static str; done => u64; planned => Option<u64>);
    traits! {
        Capitals => [Data + Default + PartialEq + DeserializeOwned + FromIterator<f64>];
        Capitals => [From<f64> + From<String> + for<'a> From<&'a str>];
        TableInput => [Debug + Clone + Display + DeserializeOwned + From<PathBuf>];
        Scale => [Data + PartialEq + FromStr<Err = Error> + for<'a> From<(&'a str, f64)>];
        Negative, Format => [Data + Copy + Eq + Default];
        ExportFormat, Progress => [Data + Copy + Eq];
        Monitor => [Debug + Clone + Default];
    }
}

fn answers<A: Answer>(simulation: &SimulateResult, out: impl Write) {
    items! {
        A::render => fn(&A, Format) -> String;
        SolveResult::cost, SolveResult::transfer, SolveResult::objective,
        SolveResult::years_poor => fn(&SolveResult, f64) -> f64;
        SweepPrinter::new => fn(Format) -> SweepPrinter;
        SweepPrinter::row => fn(&mut SweepPrinter, &SweepPoint) -> String;
        SweepPrinter::end => fn(SweepPrinter) -> &'static str;
        Per::Household, Per::Person => Per;
    }
    let _ = |answer: &A| (answer.to_string(), serde_json::to_string(answer));
    let _: Checked<()> = simulation.write_sample_paths(out);
    getters!(A: warnings => &[Warning]; rows => Vec<Map<String, Value>>; passed => bool;
        chart => Checked<Option<String>>);
    getters!(FitResult: scenario => Checked<Scenario>; scenario_file => Checked<String>;
        sampling_note => Option<Warning>; scenario_warnings => Vec<Warning>);
    getters!(PopulationResult: byte_order_mark => &'static str);
    getters!(ReportResult: html => Checked<String>);
    getters!(SweepPoint: is_inaccurate => bool);
    traits! {
        ByWealthResult, ClosedFormResult, CompareResult, DesignResult, FitResult, PopulationResult,
        ProjectResult, ReportResult, SimulateResult, SolveResult, SweepResult,
        ValidateResult => [Debug + Clone + Answer];
        ByWealthPoint, SimulatedCost, ComparePoint, Contract, SimulatePoint, SolvePoint,
        ValidatePoint, FrontierPoint, Reserve, Model, Violation, Interval,
        Totals => [Data + PartialEq + Serialize + Copy];
        ClosedFormPoint, FittedLaw, SharedPeriod, Uncertainty, SweepPoint, Funding, Outlook, Year,
        GroupOutlook, Accuracy, Group => [Data + PartialEq + Serialize];
        Uncertainty => [Display];
        Per => [Data + Copy + Eq + Serialize];
        SweepPrinter => [Data];
    }
}

fn fields_of_answers() {
    fields!(ByWealthResult: loading, capital, cost, uninsured_cost, threshold => f64;
        best_constant => Contract; strategy => Strategy; cover_from, safe_from => Option<f64>;
        accuracy => Accuracy; simulation => Option<SimulatedCost>; points => Vec<ByWealthPoint>);
    fields!(ByWealthPoint: capital, cost, protected, retention, premium_rate, transfer => f64);
    fields!(SimulatedCost: cost, standard_error => f64; paths => u64; agrees => bool);
    fields!(ClosedFormResult: model => Model; strategy => Strategy; points => Vec<ClosedFormPoint>);
    fields!(ClosedFormPoint: capital, cost, transfer, floor_cost, perpetual_cost,
        trapping_transform, trapping_probability => f64; hypergeometric_source => String);
    fields!(CompareResult: model => Model; strategy => Strategy; lump_sums_cheaper => Option<bool>;
        points => Vec<ComparePoint>; accuracy => Accuracy);
    fields!(ComparePoint: capital, cost, floor_cost, trapping_probability, objective, years_poor,
        floor_objective => f64; perpetual_cost => Option<f64>);
    fields!(DesignResult: capital, loading, uninsured_cost, uninsured_objective => f64;
        best => Contract; covers => Vec<Contract>; basis_risk_cost => Option<f64>);
    fields!(Contract: cover => Cover; retention, cost, premium_rate, floor, threshold, saving,
        objective, years_poor, trigger, cutoff => f64);
    fields!(FitResult: records, events, total_losses, skipped, capped => u64; loss_rate,
        cost => Option<f64>; mean_loss => f64; fits => Vec<FittedLaw>; chosen => &'static str;
        reason => Option<String>; shared => Vec<SharedPeriod>; uncertainty => Option<Uncertainty>);
    fields!(FittedLaw: name => &'static str; remaining => Law; log_likelihood, aic,
        cost => Option<f64>; ks, mean_loss => f64; at_bound => bool);
    fields!(SharedPeriod: name => String; records => u64; rate, mean_loss => f64; remaining => Law);
    fields!(Uncertainty: threshold, cost => Interval; resamples => u64; periods => Option<u64>);
    fields!(PopulationResult: totals => Totals; zeroed => u64; per => Per; funding => Funding;
        strategy => Strategy; accuracy => Accuracy; groups => Vec<Group>);
    fields!(ProjectResult: model => Model; strategy => Strategy; accuracy => Accuracy;
        capital => Option<f64>; per => Per; zeroed, futures, seed => u64; funding => Funding;
        total => Outlook; groups => Vec<GroupOutlook>);
    fields!(ReportResult: verified => bool; compare => CompareResult;
        break_even_growth => Option<f64>; funding => Funding; design => DesignResult;
        validate => ValidateResult; population => Option<PopulationResult>;
        project => Option<ProjectResult>; ten_year_risks => Option<Vec<f64>>);
    fields!(SimulateResult: model => Model; strategy => Strategy;
        threshold_interval => Option<Interval>; paths, seed => u64; points => Vec<SimulatePoint>);
    fields!(SimulatePoint: capital, cost, standard_error, interval_low, interval_high, objective,
        objective_standard_error, years_poor, years_poor_standard_error => f64; reliable => bool);
    fields!(SolveResult: model => Model; strategy => Strategy; points => Vec<SolvePoint>;
        accuracy => Accuracy);
    fields!(SolvePoint: capital, cost, transfer, marginal_cost, objective, years_poor => f64);
    fields!(SweepResult: rows => Vec<SweepPoint>);
    fields!(SweepPoint: values => Vec<(String, f64)>; threshold, cost_at_floor, floor,
        error_estimate, trigger, cutoff, objective_at_floor, years_poor_at_floor => Option<f64>;
        band_count => Option<usize>; costs, objectives, years_poor => Vec<(f64, Option<f64>)>;
        converged, optimal => Option<bool>; error => Option<String>; bands => Vec<Band>);
    fields!(ValidateResult: agree => bool; critical_z => f64; strategy => Strategy;
        threshold_interval => Option<Interval>; paths, seed => u64; points => Vec<ValidatePoint>;
        accuracy => Accuracy);
    fields!(ValidatePoint: capital, grid, simulated, standard_error, z_score, grid_objective,
        simulated_objective, objective_standard_error, objective_z_score => f64;
        closed_form => Option<f64>; reliable, agree => bool);
    fields!(Funding: budget, price => Option<f64>; frontier => Vec<FrontierPoint>);
    fields!(FrontierPoint: price => Option<f64>; total_cost, years_poor, share_left_poor,
        cutoff => f64);
    fields!(Outlook: households, skipped => u64; total_weight, immediate_transfers,
        floor_rule_immediate_transfers, share_poor_today, share_left_poor, years_poor => f64;
        years => Vec<Year>);
    fields!(Year: year => u64; transfers, payments, floor_rule_transfers, present_value, share_poor,
        poverty_gap, share_poor_unaided, poverty_gap_unaided => f64; reserve => Vec<Reserve>);
    fields!(Reserve: return_period, transfers, standard_error => f64);
    fields!(GroupOutlook: name => String; outlook => Outlook);
    fields!(Model: floor, growth_rate, premium_rate, mean_remaining => f64);
    fields!(Accuracy: error_estimate, tolerance, edge_error => f64; optimal, converged => bool;
        violations => Vec<Violation>);
    fields!(Violation: from, to => f64; should_transfer => bool);
    fields!(Interval: low, high => f64);
    fields!(Totals: households, skipped => u64; total_weight, total_cost, immediate_transfers,
        share_receiving, share_below_poverty_line, floor_rule_cost, saving, years_poor,
        share_left_poor => f64);
    fields!(Group: name => String; totals => Totals);
}

fn errors_and_warnings(error: &Error, warning: &Warning, spell: impl Fn(Mention<'_>) -> String) {
    items! {
        ErrorKind::BadInput, ErrorKind::Numerical, ErrorKind::Io => ErrorKind;
        ErrorKind::Interrupted => ErrorKind;
        Severity::Note, Severity::Caution, Severity::Failure => Severity;
    }
    let _: [String; 2] = [error.spelled(&spell), warning.spelled(&spell)];
    // It may be matched with no wildcard.
    fn parts(mention: Mention<'_>) -> (&str, Option<&str>) {
        match mention {
            Mention::Option { name, value } => (name, value),
            Mention::Command(name) => (name, None),
        }
    }
    getters!(Error: kind => ErrorKind; key => Option<&str>; row => Option<u64>);
    getters!(Warning: severity => Severity);
    traits! {
        Error => [StdError + From<std::io::Error> + From<ModelError>];
        Error => [From<cashfloor_analysis::Error> + From<cashfloor_table::Error>];
        Error => [From<cashfloor_ide_solver::Error> + From<cashfloor_montecarlo::Error>];
        ErrorKind, Severity => [Data + Copy + Eq];
        Warning => [Data + Eq + Display];
        Mention<'_> => [Data + Copy + Eq + Display];
    }
}
