//! What a command is.

use std::any::Any;
use std::sync::LazyLock;

use anyhow::Result;
use cashfloor_core::internal::Request;
use cashfloor_core::{ByWealthRequest, Error, Scenario};

use crate::inputs::Inputs;
use crate::reply::AnyAnswer;
use crate::{Kind, OptionRecord, Reply};

/// The options that every command takes, whether or not it has a use for them.
pub static UNIVERSAL: LazyLock<Vec<OptionRecord>> = LazyLock::new(|| {
    let threads = "Threads to use; results never depend on it";
    let threads = OptionRecord::new("threads", "N", Kind::Integer, threads).default("all cores");
    let seed = ByWealthRequest::default().records().into_iter().filter(|it| it.name == "seed");
    [threads].into_iter().chain(seed).collect()
});

type Work = dyn Fn(&mut Inputs<'_>, &dyn Any) -> Result<Reply> + Send + Sync;

/// A type of request, and what answers it.
pub(crate) struct Task {
    pub(crate) request: fn() -> Box<dyn Request>,
    pub(crate) work: Box<Work>,
}

impl Task {
    pub(crate) fn new<R: Request + Default>(
        work: impl Fn(&mut Inputs<'_>, &R) -> Result<Reply> + Send + Sync + 'static,
    ) -> Self {
        Self {
            request: || Box::<R>::default(),
            work: Box::new(move |inputs, request| {
                work(inputs, request.downcast_ref().expect("this task made the request"))
            }),
        }
    }

    /// A function of the library that writes no file.
    pub(crate) fn of<R: Request + Default, A: AnyAnswer>(
        function: fn(&Scenario, &R) -> Result<A, Error>,
    ) -> Self {
        Self::new(move |inputs, request| Ok(Reply::new(function(&inputs.affordable()?, request)?)))
    }
}

/// A command, as every front end shows it.
pub struct Command {
    /// In snake case.
    pub name: &'static str,
    /// What it does, with no full stop.
    pub about: &'static str,
    /// The end of the program's help.
    pub examples: &'static str,
    /// Its options, besides the [`UNIVERSAL`] ones: those of its request, and its files.
    pub options: Vec<OptionRecord>,
    /// Whether it has no use for threads.
    pub is_serial: bool,
    pub(crate) task: Task,
    /// A switch that chooses another task.
    pub(crate) variant: Option<(&'static str, Task)>,
}

impl Command {
    /// The names of its options of one kind.
    pub fn names(&self, kind: &Kind) -> Vec<&'static str> {
        self.options.iter().filter(|option| option.kind == *kind).map(|it| it.name).collect()
    }

    /// Adds options, unless it has them.
    pub(crate) fn with(mut self, options: impl IntoIterator<Item = OptionRecord>) -> Self {
        for option in options {
            if !self.options.iter().chain(&*UNIVERSAL).any(|it| it.name == option.name) {
                self.options.push(option);
            }
        }
        self
    }

    pub(crate) fn or(self, switch: &'static str, help: &'static str, task: Task) -> Self {
        let options = [OptionRecord::new(switch, "", Kind::Switch, help)];
        let command = self.with(options).with((task.request)().records());
        Self { variant: Some((switch, task)), ..command }
    }

    pub(crate) fn out(self, help: &'static str) -> Self {
        self.with([OptionRecord::new("out", "FILE", Kind::Output, help)])
    }

    /// The dispatcher saves the chart of any command that has this option.
    pub(crate) fn plot(self, help: &'static str) -> Self {
        self.with([OptionRecord::new("plot", "FILE.svg", Kind::Output, help)])
    }

    pub(crate) fn serial(self) -> Self {
        Self { is_serial: true, ..self }
    }

    pub(crate) fn examples(self, examples: &'static str) -> Self {
        Self { examples, ..self }
    }

    /// With no options yet.
    pub(crate) fn bare(name: &'static str, about: &'static str, task: Task) -> Self {
        let (options, variant) = (Vec::new(), None);
        Self { name, about, examples: "", options, is_serial: false, task, variant }
    }

    /// With a scenario, and the options of the task's request.
    pub(crate) fn new(name: &'static str, about: &'static str, task: Task) -> Self {
        let own = (task.request)().records();
        let scenario = OptionRecord::new("scenario", "SCENARIO", Kind::Scenario, "The scenario")
            .default("the built-in one, which `init` writes");
        let positional = !own.iter().any(|option| option.positional);
        let set = "Set a scenario key, such as valuation.discount_rate";
        let set = OptionRecord::new("set", "KEY=VALUE", Kind::Settings, set);
        Self::bare(name, about, task).with([OptionRecord { positional, ..scenario }, set]).with(own)
    }
}
