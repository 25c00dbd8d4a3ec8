//! One call: from named arguments to a request and its files, and on to a reply.

use std::any::Any;
use std::path::PathBuf;

use anyhow::{Context, Result, anyhow, ensure};
use cashfloor_core::internal::{Request, interruptible};
use cashfloor_core::{Monitor, TableInput};
use rayon::{ThreadBuilder, ThreadPool, ThreadPoolBuilder};
use serde::de::DeserializeOwned;

use crate::command::Task;
use crate::files::destination::Destination;
use crate::files::input;
use crate::inputs::{Inputs, Output, Rows};
use crate::scenario::Source;
use crate::{Base, Command, Dialect, Frame, Kind, Map, Reply, Value};

const MAX_THREADS: usize = 1024;

/// A command, and all that it is given.
pub struct Call {
    /// The command.
    pub command: &'static Command,
    /// How its messages name options.
    pub dialect: Dialect,
    /// Its scenario.
    pub base: Base,
    /// Its options, by name.
    pub arguments: Map,
    /// The options that name tables or outputs. A path need not be text, as an argument must.
    pub paths: Vec<(&'static str, PathBuf)>,
    /// The options that are tables in memory.
    pub frames: Vec<(String, Frame)>,
}

/// A call whose inputs have been read, and whose outputs can be written.
pub struct Opened {
    /// What the command will be asked.
    pub request: Box<dyn Request>,
    task: &'static Task,
    inputs: Inputs<'static>,
}

impl Call {
    /// Removes an argument.
    fn take<T: DeserializeOwned>(&mut self, name: &str) -> Result<Option<T>> {
        let value = self.arguments.shift_remove(name).map(serde_json::from_value).transpose();
        value.map_err(|error| anyhow!("{}: {error}", self.dialect.option(name)))
    }

    /// How many threads it asks for, or 0 for all cores.
    fn threads(&mut self) -> Result<usize> {
        let (threads, option) = (self.take("threads")?, self.dialect.option("threads"));
        let is_allowed = threads.is_none_or(|count| (1..=MAX_THREADS).contains(&count));
        ensure!(is_allowed, "{option} must be from 1 to {MAX_THREADS}");
        Ok(threads.unwrap_or(0))
    }

    /// The call's own threads, whose solves end once `should_stop` says so. A shared pool would not
    /// survive a fork.
    pub fn pool(
        &mut self,
        should_stop: impl Fn() -> bool + Clone + Send + 'static,
    ) -> Result<ThreadPool> {
        let spawn = |thread: ThreadBuilder| {
            let should_stop = should_stop.clone();
            let work = move || interruptible(should_stop, || thread.run());
            std::thread::Builder::new().spawn(work).map(drop)
        };
        let option = self.dialect.option("threads");
        let pool = ThreadPoolBuilder::new().num_threads(self.threads()?).spawn_handler(spawn);
        pool.build().with_context(|| format!("cannot start the threads; try fewer with {option}"))
    }

    /// Makes the request, reads the scenario, and checks that no output would replace another file
    /// of the call. An argument that has no place is an error.
    pub fn open(mut self) -> Result<Opened> {
        let Self { command, dialect, .. } = self;
        self.threads()?;
        let task = match &command.variant {
            Some((switch, task)) if self.take(switch)?.unwrap_or(false) => task,
            _ => &command.task,
        };
        let (tables, outputs) = (command.names(&Kind::Table), command.names(&Kind::Output));
        for &name in tables.iter().chain(&outputs) {
            let path = self.take(name)?;
            self.paths.extend(path.map(|path| (name, path)));
        }
        let mut request = (task.request)();
        if request.field("seed").is_none() {
            self.take::<u64>("seed")?;
        }
        let settings = self.take("set")?.unwrap_or(Value::Null);
        for (name, value) in self.arguments {
            let record =
                command.options.iter().chain(&*crate::UNIVERSAL).find(|it| it.name == name);
            let set =
                record.map_or(Err("there is no such option".into()), |it| request.set(it, value));
            set.map_err(|why| anyhow!("{}: {why}", dialect.option(&name)))?;
        }

        let (read, written): (Vec<_>, _) = self.paths.iter().partition(|it| tables.contains(&it.0));
        let scenario = if let Base::File(path) = &self.base { path.clone() } else { None };
        let mut used =
            Vec::from_iter(scenario.as_deref().into_iter().chain(read.iter().map(|it| &*it.1)));
        input::ensure_apart(&used)?;
        let source = Source::new(self.base, &settings, dialect)?;
        let mut outputs = Vec::new();
        for &(option, ref path) in written {
            let destination = Destination::new(path, &used)?;
            outputs.push(Output { option, path: path.clone(), destination, text: String::new() });
            used.push(path);
            if let Some(field) = request.field(option) {
                field.read(true.into()).map_err(|why| anyhow!("{why}"))?;
            }
        }
        let mut give = |name: &str, table| -> Result<()> {
            let field =
                request.field(name).and_then(|field| (field as &mut dyn Any).downcast_mut());
            let misplaced =
                || format!("{} does not go with the other options", dialect.option(name));
            *field.with_context(misplaced)? = Some::<TableInput>(table);
            Ok(())
        };
        for (name, path) in read {
            give(name, input::table(path, dialect == Dialect::Flags)?)?;
        }
        for (name, frame) in self.frames {
            give(&name, TableInput::from_frame(frame)?)?;
        }
        Ok(Opened { request, task, inputs: Inputs { dialect, source, outputs, rows: None } })
    }
}

impl Opened {
    /// Does the work. If something takes a sweep's `rows`, the reply has none.
    pub fn run(mut self, monitor: &Monitor, rows: Option<Rows<'_>>) -> Result<Reply> {
        self.request.watch(monitor);
        let (dialect, mut inputs) = (self.inputs.dialect, Inputs { rows, ..self.inputs });
        let reply = (self.task.work)(&mut inputs, &*self.request)?;
        if let Some(plot) = inputs.output("plot") {
            let none = || format!("{}: this result has no chart", dialect.option("plot"));
            plot.text = reply.answer.chart()?.with_context(none)?;
        }
        Ok(Reply { dialect, outputs: inputs.outputs, ..reply })
    }
}
