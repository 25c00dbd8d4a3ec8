//! The dispatcher as R routines. Each returns a list with a `value` or a `failure`, and R raises the
//! condition, so that no error jumps across Rust.
#![cfg(feature = "r")]

mod values;

use cashfloor_dispatch::{Base, Command, Failure, Job, Kind, Reply, Scenario};
use extendr_api::prelude::*;
use serde_json::json;

use values::to_r;

type Fallible<T = Robj> = std::result::Result<T, Failure>;

fn outcome(work: impl FnOnce() -> Fallible) -> Robj {
    match work() {
        Ok(value) => list!(value = value).into(),
        Err(Failure { is_input, message, key, row }) => to_r(
            &json!({ "failure": { "message": message, "key": key, "row": row, "is_input": is_input } }),
        ),
    }
}

fn base(scenario: &Robj) -> Fallible<Base> {
    Base::new(values::value("scenario", scenario, 0)?)
}

fn tables(scenario: &Scenario) -> Robj {
    to_r(&json!(scenario))
}

fn with_reply(reply: Robj, work: impl FnOnce(&Reply) -> Fallible) -> Robj {
    const LOST: &str =
        "this is not a solution, or an earlier release saved it with only its fields; run it again";
    let reply = ExternalPtr::<Reply>::try_from(reply).ok();
    let live = reply.as_ref().and_then(|it| it.try_addr().ok());
    outcome(|| work(live.ok_or_else(|| Failure::input(LOST))?))
}

#[extendr]
fn make_scenario(scenario: Robj, settings: Robj) -> Robj {
    outcome(|| Ok(tables(&base(&scenario)?.with(values::map("set", &settings)?)?)))
}

#[extendr]
fn scenario_text(scenario: Robj) -> Robj {
    outcome(|| Ok(base(&scenario)?.with(Default::default())?.to_string().into()))
}

/// The names of a command's arguments that are tables, and of those that are files to write.
#[extendr]
fn files(command: &str) -> Robj {
    outcome(|| {
        let command = Command::named(command).map_err(Failure::input)?;
        Ok(list!(tables = command.names(&Kind::Table), outputs = command.names(&Kind::Output))
            .into())
    })
}

#[extendr]
fn start(command: &str, scenario: Robj, arguments: Robj, tables: List) -> Robj {
    outcome(|| {
        let frame = |(name, columns): (&str, Robj)| {
            Ok((name.to_owned(), values::frame(&columns.as_list().unwrap_or_default())?))
        };
        let frames = tables.iter().map(frame).collect::<Fallible<_>>()?;
        let (base, arguments) = (base(&scenario)?, values::map("arguments", &arguments)?);
        Ok(ExternalPtr::new(Job::start(("cf_", command), base, arguments, frames)?).into())
    })
}

/// `NULL` while the job runs.
#[extendr]
fn wait(job: ExternalPtr<Job>) -> Robj {
    outcome(|| {
        let Some(reply) = job.wait().transpose()? else { return Ok(().into()) };
        let (warnings, failed): (Vec<String>, Vec<bool>) = reply.warnings().into_iter().unzip();
        let (json, rows, text) = (to_r(&reply.json()?), to_r(&reply.rows()?), reply.text()?);
        Ok(list!(
            json = json,
            rows = rows,
            text = text,
            warnings = warnings,
            failed = failed,
            reply = ExternalPtr::new(reply)
        )
        .into())
    })
}

#[extendr]
fn cancel(job: ExternalPtr<Job>) -> Robj {
    job.cancel();
    outcome(|| Ok(().into()))
}

/// False once a result has been saved and loaded.
#[extendr]
fn is_live(reply: Robj) -> Robj {
    let is_live = ExternalPtr::<Reply>::try_from(reply).is_ok_and(|it| it.try_addr().is_ok());
    outcome(|| Ok(is_live.into()))
}

#[extendr]
fn charts(reply: Robj) -> Robj {
    with_reply(reply, |reply| Ok(to_r(&reply.charts()?)))
}

#[extendr]
fn scenario_of(reply: Robj) -> Robj {
    with_reply(reply, |reply| Ok(tables(&reply.scenario()?)))
}

#[extendr]
fn curve(reply: Robj, name: &str, capitals: &[f64]) -> Robj {
    with_reply(reply, |reply| Ok(reply.curve(name, capitals)?.into()))
}

extendr_module! {
    mod cashfloor;
    fn make_scenario;
    fn scenario_text;
    fn files;
    fn start;
    fn wait;
    fn cancel;
    fn is_live;
    fn charts;
    fn scenario_of;
    fn curve;
}
