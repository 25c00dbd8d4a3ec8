//! Every documented item of every library at commit b65e836.

use std::borrow::Cow;
use std::error::Error as StdError;
use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::path::Path;
use std::str::FromStr;

use cashfloor_ide_solver::{Options as SolverOptions, Solution};
use cashfloor_model::{Cover, Draft, Error as ModelError, Law, Process, Scenario, Strategy};
use cashfloor_table::{Error as TableError, Row, Rows, Summary, Table};

use crate::{Data, Unwinds};

fn model() {
    use cashfloor_model::{Band, ErrorKind, Household, Insurance, Tier, limits};
    type Checked<T> = Result<T, ModelError>;
    items! {
        limits::SCENARIO_BYTES, limits::ATOMS, limits::TIERS, limits::BANDS => usize;
        limits::COMPONENTS, limits::MIXTURE_DEPTH => usize;
        Draft::parse => fn(&str) -> Checked<Draft>;
        Draft::set => fn(&mut Draft, &str, &str) -> Checked<()>;
        Draft::set_number => fn(&mut Draft, &str, f64) -> Checked<()>;
        Process::growth => fn(&Process, f64) -> f64;
        Process::admit => fn(&Process, &Strategy) -> Checked<Strategy>;
        Band::new => fn(f64, f64) -> Checked<Band>;
        Strategy::new => fn(f64, Vec<Band>) -> Checked<Strategy>;
        Strategy::target, Strategy::transfer => fn(&Strategy, f64) -> f64;
        Tier::new => fn(f64, f64) -> Checked<Tier>;
        Household::new => fn(f64, f64, f64, f64) -> Checked<Household>;
        Household::with_tiers => fn(Household, Vec<Tier>) -> Checked<Household>;
        Scenario::TEMPLATE => &'static str;
        Scenario::new => fn(Household, f64, Law, f64) -> Checked<Scenario>;
        Scenario::from_toml => fn(&str) -> Checked<Scenario>;
        Scenario::with_insurance => fn(Scenario, Insurance) -> Scenario;
        Scenario::with_losses => fn(Scenario, f64, Law) -> Checked<Scenario>;
        Law::beta, Law::kumaraswamy, Law::mbbefd => fn(f64, f64) -> Checked<Law>;
        Law::discrete => fn(Vec<f64>, Option<Vec<f64>>) -> Checked<Law>;
        Law::mixture => fn(Vec<(f64, Law)>) -> Checked<Law>;
        Law::cdf => fn(&Law, f64) -> f64;
        Cover::None, Cover::Proportional, Cover::ExcessOfLoss, Cover::TotalLoss => Cover;
        Cover::INSURED => &'static [Cover];
        Cover::name => fn(Cover) -> &'static str;
        Insurance::NONE => Insurance;
        Insurance::new => fn(Cover, f64, f64) -> Checked<Insurance>;
        ErrorKind::Missing => ErrorKind;
    }
    getters!(Draft: scenario => Checked<Scenario>; process => Checked<Process>);
    getters!(Process: scenario => &Scenario; perpetual_ratio => Option<f64>;
        floor, growth_rate, premium_rate, loss_rate, discount_rate => f64;
        mean_remaining, hurdle_rate, holding_cost => f64);
    getters!(Band: from, to => f64);
    getters!(Strategy: threshold => f64; bands => &[Band]);
    getters!(Tier: above, income_rate => f64);
    getters!(Household: tiers => &[Tier];
        poverty_line, consumption_rate, income_rate, investment_rate => f64);
    getters!(Scenario: process => Checked<Process>; household => &Household; remaining => &Law;
        loss_rate, discount_rate => f64; insurance => &Insurance);
    getters!(Insurance: cover => Cover; retention, loading => f64);
    getters!(ModelError: key => &str; line => Option<usize>; kind => &ErrorKind);
    variants!(ErrorKind:
        Invalid { value: String, allowed: String }
        WrongType { value: String, expected: String }
        UnknownKey { advice: String }
        Syntax { message: String }
        TooLarge { what: &'static str, limit: usize }
        Unaffordable { premium_rate: f64, income_rate: f64, loading: f64, retention: f64 });
    traits! {
        Draft, Process => [Data];
        Strategy, Household => [Data + PartialEq];
        Band, Tier, Insurance => [Data + PartialEq + Copy];
        Law => [Data + PartialEq + Display];
        Scenario => [Data + PartialEq + Display + Default];
        Cover => [Data + Copy + Eq + Hash + Display + FromStr<Err = ModelError>];
        ModelError, ErrorKind => [Data + PartialEq + StdError];
    }
}

fn ide_solver() {
    use SolverOptions as Options;
    use cashfloor_ide_solver::{
        Accuracy, Error, Method, Trapping, Violation, Work, evaluate, evaluate_floor_rule, solve,
        trapping,
    };
    type Checked<T> = Result<T, Error>;
    items! {
        solve, evaluate_floor_rule => fn(&Process, &Options) -> Checked<Solution>;
        evaluate => fn(&Process, &Strategy, &Options) -> Checked<Solution>;
        trapping => fn(&Process, &Options) -> Checked<Trapping>;
        Method::Collocation, Method::FiniteDifference => Method;
        Options::MIN_NODES, Options::MAX_NODES => usize;
        Options::with_method => fn(Options, Method) -> Options;
        Options::with_tolerance => fn(Options, f64) -> Checked<Options>;
        Options::with_nodes => fn(Options, usize) -> Checked<Options>;
        Options::covering => fn(Options, f64) -> Options;
        Solution::cost, Solution::marginal_cost => fn(&Solution, f64) -> f64;
        Trapping::probability => fn(&Trapping, f64) -> f64;
        Error::Tolerance => fn(f64) -> Error;
        Error::Nodes => fn(usize) -> Error;
        Error::Strategy, Error::from => fn(ModelError) -> Error;
    }
    getters!(Options: method => Method; tolerance => f64);
    getters!(Solution: strategy => &Strategy; cost_at_floor, floor => f64;
        accuracy => &Accuracy; work => Work);
    getters!(Accuracy: error_estimate, cost_error, edge_error, tolerance, valid_up_to => f64;
        converged, optimal => bool; violations => &[Violation]);
    getters!(Trapping: error_estimate => f64; converged => bool);
    fields!(Violation: from, to => f64; should_transfer => bool);
    fields!(Work: nodes, policy_iterations, collocation_solves, cdf_calls => usize;
        quadratures => u64);
    variants!(Error: Singular { ratio: f64 });
    traits! {
        Solution, Trapping => [Data];
        Accuracy => [Data + PartialEq];
        Violation => [Data + PartialEq + Copy];
        Options => [Data + PartialEq + Default];
        Method, Work => [Data + Copy + Eq + Default];
        Error => [Data + PartialEq + StdError];
    }
}

fn closedform() {
    use cashfloor_closedform::{ClosedForm, Error, Source, Value};
    items! {
        ClosedForm::new => fn(&Process) -> Result<ClosedForm, Error>;
        ClosedForm::cost => fn(&ClosedForm, f64, f64) -> Result<Value, Error>;
        ClosedForm::floor_cost, ClosedForm::perpetual_cost, ClosedForm::trapping_transform,
        ClosedForm::trapping_probability => fn(&ClosedForm, f64) -> Value;
        Source::Gsl, Source::Integral, Source::Both => Source;
        Source::and => fn(Source, Source) -> Source;
        Error::OtherLaw, Error::Insured, Error::Tiered => Error;
        Error::Threshold, Error::from => fn(ModelError) -> Error;
    }
    getters!(ClosedForm: optimal_threshold => f64);
    getters!(Value: value => f64; source => Option<Source>);
    traits! {
        ClosedForm => [Data];
        Value => [Data + PartialEq + Copy];
        Source => [Data + Copy + Eq + Display];
        Error => [Data + PartialEq + StdError];
    }
}

fn montecarlo(progress: impl Fn(u64, u64) + Send + Sync + 'static) {
    use cashfloor_montecarlo::{
        Error, Estimate, Estimator, Event, EventKind, Optimum, Options, SamplePath, Simulation,
        optimize, sample_path, simulate,
    };
    type Checked<T> = Result<T, Error>;
    items! {
        simulate => fn(&Process, &Strategy, &[f64], &Options) -> Checked<Simulation>;
        optimize => fn(&Process, &Options) -> Checked<Optimum>;
        sample_path => fn(&Process, &Strategy, f64, f64, u64, u64) -> Checked<SamplePath>;
        Options::MIN_PATHS, Options::MAX_PATHS => u64;
        Options::with_paths => fn(Options, u64) -> Checked<Options>;
        Options::with_precision => fn(Options, f64) -> Checked<Options>;
        Options::with_seed => fn(Options, u64) -> Options;
        Options::with_estimator => fn(Options, Estimator) -> Options;
        Estimator::Controlled, Estimator::Plain => Estimator;
        EventKind::Growth, EventKind::Loss, EventKind::Transfer => EventKind;
        Error::Paths => fn(u64) -> Error;
        Error::Precision, Error::Capital, Error::LongPaths, Error::Years => fn(f64) -> Error;
        Error::Strategy, Error::from => fn(ModelError) -> Error;
    }
    let _: Options = Options::default().with_progress(progress);
    getters!(Simulation: estimates => &[Estimate]; paths => u64; precision_reached => bool);
    getters!(Optimum: strategy => &Strategy; interval => (f64, f64));
    getters!(Estimate: capital, cost, standard_error => f64; interval => (f64, f64);
        reliable => bool);
    fields!(Event: time, before, after => f64; kind => EventKind);
    traits! {
        Simulation, Optimum => [Data + PartialEq];
        Estimate, Event => [Data + PartialEq + Copy];
        EventKind => [Data + Copy + Eq];
        Estimator => [Data + Copy + Eq + Default];
        Options => [Debug + Clone + Default];
        SamplePath => [Unwinds + Iterator<Item = Event>];
        Error => [Data + PartialEq + StdError];
    }
}

fn analysis_of_strategies() {
    use cashfloor_analysis::{
        Axis, Check, Comparison, Costs, Design, Error, Offer, Sweep, SweepRow, Validation, design,
        validate,
    };
    use cashfloor_ide_solver::Trapping;
    use cashfloor_montecarlo::{Estimate, Options};
    type Checked<T> = Result<T, Error>;
    items! {
        Comparison::new => fn(&Process, &SolverOptions) -> Checked<Comparison>;
        Comparison::at => fn(&Comparison, f64) -> Costs;
        design => fn(&Scenario, Cover, f64, f64, &SolverOptions) -> Checked<Design>;
        validate => fn(&Process, &Solution, &[f64], &Options) -> Checked<Validation>;
        Axis::new => fn(&str, Vec<f64>) -> Axis;
        Sweep::MAX_POINTS => u64;
        Sweep::new => fn(Draft, Vec<Axis>) -> Checked<Sweep>;
    }
    fn run<E>(sweep: &Sweep, deliver: impl FnMut(SweepRow) -> Result<(), E>) -> Result<(), E> {
        sweep.run::<E>(&SolverOptions::default(), deliver)
    }
    getters!(Comparison: lump_sums_cheaper => Option<bool>; optimal, floor_rule => &Solution;
        floor_rule_converged => bool; trapping => &Trapping);
    getters!(Design: cover => Cover; best, uninsured => Offer; offers => &[Offer]);
    getters!(Validation: agree, precision_reached => bool; checks => &[Check];
        critical_z => f64; paths => u64);
    getters!(Axis: key => &str; count => u64);
    getters!(Sweep: axes => &[Axis]; points => u64);
    fields!(Costs: optimal, floor_rule, trapping_probability => f64; perpetual => Option<f64>);
    fields!(Offer: retention, cost, premium_rate, floor, threshold => f64; converged => bool);
    fields!(Check: grid, z_score => f64; simulated => Estimate; closed_form => Option<f64>;
        agree => bool);
    fields!(SweepRow: values => Vec<f64>; outcome => Checked<Solution>);
    traits! {
        Comparison, Sweep => [Data];
        Design, Validation => [Data + PartialEq];
        Costs, Offer, Check => [Data + PartialEq + Copy];
        Axis => [Data + PartialEq + FromStr<Err = Error>];
        SweepRow => [Debug];
    }
}

fn analysis_of_tables(shares: impl IntoIterator<Item = f64>) {
    use cashfloor_analysis::{Budget, Error, Family, Fit, LossRecords, Payment, Programme};
    type Checked<T> = Result<T, Error>;
    items! {
        LossRecords::MAX_EVENTS => u64;
        LossRecords::read => fn(&Table, bool) -> Checked<(LossRecords, Summary)>;
        LossRecords::loss_rate => fn(&LossRecords, f64) -> Checked<f64>;
        LossRecords::fit => fn(&LossRecords, Family) -> Checked<Fit>;
        Family::BetaAlpha, Family::Beta, Family::Kumaraswamy, Family::Mbbefd => Family;
        Family::Empirical => Family;
        Family::PARAMETRIC => &'static [Family];
        Family::name => fn(Family) -> &'static str;
        Programme::new => fn(&Process, &SolverOptions) -> Checked<Programme>;
        Programme::add => fn(&mut Programme, f64, f64) -> Checked<Payment>;
    }
    let _: Checked<LossRecords> = LossRecords::from_shares(shares);
    fn steps(records: &LossRecords) -> impl Iterator<Item = (f64, f64)> + Send + Sync {
        records.steps()
    }
    fn add_table<E: From<Error> + From<TableError>>(
        programme: &mut Programme,
        table: &Table,
        each: impl FnMut(&Row<'_>, Option<Payment>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        programme.add_table::<E>(table, each)
    }
    getters!(LossRecords: records, events, total_losses => u64; capped, unexposed => &Rows;
        rank => Vec<Checked<Fit>>);
    getters!(Programme: budget => Budget; solution => &Solution; converged => bool);
    fields!(Fit: family => Family; remaining => Law; log_likelihood, aic => Option<f64>; ks => f64);
    fields!(Payment: transfer, cost => f64);
    fields!(Budget: households => u64; total_weight, total_cost, floor_rule_cost => f64;
        immediate_transfers, weight_receiving, weight_below_line, largest_capital => f64);
    traits! {
        LossRecords, Programme => [Data];
        Fit => [Data + PartialEq];
        Payment => [Data + PartialEq + Copy];
        Budget => [Data + PartialEq + Copy + Default];
        Family => [Data + Copy + Eq + Display];
    }
}

fn analysis_errors() {
    use cashfloor_analysis::{Error, Family};
    items! {
        Error::Model, Error::from => fn(ModelError) -> Error;
        Error::Solver, Error::from => fn(cashfloor_ide_solver::Error) -> Error;
        Error::Simulation, Error::from => fn(cashfloor_montecarlo::Error) -> Error;
        Error::Table, Error::from => fn(TableError) -> Error;
        Error::RepeatedAxis => fn(String) -> Error;
        Error::SharesAboveOne => fn(Rows) -> Error;
        Error::NoData => fn(&'static str) -> Error;
    }
    variants!(Error:
        Axis { text: String, reason: &'static str }
        TooMany { what: &'static str, limit: u64 }
        Invalid { name: &'static str, value: f64, allowed: &'static str }
        InRow { row: u64, cause: Box<Error> }
        Unfitted { family: Family, reason: &'static str });
    traits! { Error => [StdError]; }
}

fn report() {
    use cashfloor_analysis::{Budget, Design, Fit, LossRecords};
    use cashfloor_report::{Chart, Error, Page, PageOptions, cost_chart, design_chart, fit_chart};
    items! {
        cost_chart => fn(&Process, &Solution, &Solution) -> Chart;
        design_chart => fn(&[Design]) -> Chart;
        fit_chart => fn(&LossRecords, &[Fit]) -> Chart;
        Page::new => fn(&Process, &PageOptions) -> Result<Page, Error>;
        PageOptions::with_title => fn(PageOptions, &str) -> PageOptions;
        PageOptions::with_solver => fn(PageOptions, SolverOptions) -> PageOptions;
        PageOptions::with_seed => fn(PageOptions, u64) -> PageOptions;
        PageOptions::with_loading => fn(PageOptions, f64) -> PageOptions;
        PageOptions::with_capitals => fn(PageOptions, Vec<f64>) -> PageOptions;
        PageOptions::with_budget => fn(PageOptions, &str, Budget, u64) -> PageOptions;
        Error::Analysis, Error::from => fn(cashfloor_analysis::Error) -> Error;
        Error::Drawing => fn(String) -> Error;
    }
    getters!(Chart: to_svg => Result<String, Error>);
    getters!(Page: html => &str; verified => bool);
    traits! {
        Chart, Page => [Data];
        PageOptions => [Data + Default];
        Error => [StdError];
    }
}

fn table(row: &Row<'_>) {
    use cashfloor_table::{DecimalMark, Error, Options};
    items! {
        Table::open => fn(&Path, &[&str], &Options) -> Result<Table, Error>;
        Options::with_decimal_mark => fn(Options, DecimalMark) -> Options;
        Options::with_sheet => fn(Options, &str) -> Options;
        DecimalMark::Point, DecimalMark::Comma => DecimalMark;
        Rows::push => fn(&mut Rows, u64);
        Error::Io, Error::from => fn(std::io::Error) -> Error;
        Error::Unsupported => fn(&'static str) -> Error;
        Error::Workbook => fn(String) -> Error;
        Error::Empty => Error;
    }
    fn read<E: From<Error>>(
        table: &Table,
        visit: impl FnMut(&Row<'_>) -> Result<(), E>,
    ) -> Result<Summary, E> {
        table.read::<E>(visit)
    }
    let _: (u64, Option<&[f64]>) = (row.number(), row.values());
    let _: Option<Cow<'_, str>> = row.cells().next();
    getters!(Table: header => &[String]);
    getters!(Summary: skipped => &Rows; assumed_point => Option<&str>);
    getters!(Rows: count => u64);
    variants!(Error:
        TooLarge { what: &'static str, megabytes: u64 }
        MissingColumn { wanted: String, found: Vec<String> }
        DuplicateColumn { name: String }
        MissingSheet { wanted: String, found: Vec<String> }
        AmbiguousSheet { sheets: Vec<String> }
        NotANumber { row: u64, column: String, text: String }
        AmbiguousNumber { row: u64, column: String, text: String }
        OtherDecimalMark { row: u64, column: String, text: String, mark: DecimalMark }
        TooManyCells { row: u64, cells: usize, columns: usize }
        OpenQuote { row: u64 }
        TotalsRow { row: u64, label: String });
    traits! {
        Table, Row<'_> => [Unwinds];
        Options, Summary => [Data + Default];
        DecimalMark => [Data + Copy + Eq + Display];
        Rows => [Data + Default + Eq + Display];
        Error => [StdError];
    }
}
