//! What a binding relies on: requests from maps, neutral messages, and the monitor.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use cashfloor_core::*;
use serde_json::{from_value, json};

fn survey(text: &str) -> PopulationRequest {
    PopulationRequest::default()
        .households(TableInput::from_reader("frame", text.as_bytes()).unwrap())
}

#[test]
fn a_request_is_read_from_a_map_of_its_fields() {
    let fields = json!({ "threshold": 25, "band": ["32:47", { "from": 50, "to": 60 }], "at": [10, "40:55:2"] });
    let answer = evaluate(&Scenario::default(), &from_value(fields).unwrap()).unwrap();
    let transfers: Vec<_> = answer.points.iter().map(|point| point.transfer).collect();
    assert_eq!(transfers, [15.0, 7.0, 5.0]);

    let fields = json!({ "method": "finite-difference", "nodes": 100, "at": 20 });
    assert!(!solve(&Scenario::default(), &from_value(fields).unwrap()).unwrap().passed());
    for (fields, part) in
        [(json!({ "node": 1 }), "`nodes`"), (json!({ "method": "fd" }), "collocation")]
    {
        assert!(from_value::<SolveRequest>(fields).unwrap_err().to_string().contains(part));
    }
}

#[test]
fn codes_and_scales_are_read_in_any_of_their_forms() {
    for (missing, scale) in [
        (json!(-99), json!({ "capital": 10 })),
        (json!([-99.0, "refused"]), json!(["capital=10"])),
        (json!("9998,-99"), json!("capital = 1e1")),
    ] {
        let fields = json!({ "missing": missing, "scale": scale, "negative": "skip" });
        let frame = TableInput::from_reader("frame", &b"capital\n1\n-99\n3\n"[..]).unwrap();
        let request = from_value::<PopulationRequest>(fields).unwrap().households(frame);
        let answer = population(&Scenario::default(), &request.negative(Negative::Zero)).unwrap();
        assert_eq!((answer.totals.skipped, answer.totals.share_below_poverty_line), (1, 0.5));
    }
}

#[test]
fn an_error_gives_its_place_and_names_no_flag() {
    let error = population(&Scenario::default(), &survey("id;capital\n1;1,234\n")).unwrap_err();
    assert_eq!((error.kind(), error.row()), (ErrorKind::BadInput, Some(2)));
    assert!(error.to_string().ends_with("`decimal = point` or `decimal = comma`"), "{error}");

    let error = design(&Scenario::default(), &DesignRequest::default().loading(-1.0)).unwrap_err();
    assert!(error.key().unwrap().ends_with("loading"));
    let request = PopulationRequest::default().households("absent.csv");
    assert_eq!(population(&Scenario::default(), &request).unwrap_err().kind(), ErrorKind::Io);
}

#[test]
fn resampling_reports_progress_and_can_be_cancelled() {
    use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
    static DONE: AtomicU64 = AtomicU64::new(0);
    let monitor = cashfloor_core::Monitor::default()
        .on_progress(|progress| DONE.store(progress.done, Relaxed))
        .cancel_if(|| DONE.load(Relaxed) > 0);
    let losses = TableInput::from_reader("losses", "loss\n0.1\n0.3\n0.7\n".as_bytes()).unwrap();
    let request =
        cashfloor_core::FitRequest::default().file(losses).resamples(1000).monitor(monitor);
    let error = cashfloor_core::fit(&Scenario::default(), &request).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Interrupted);
    assert!(DONE.load(Relaxed) < 1000);
}

#[test]
fn a_stream_is_searched_again_for_its_only_column() {
    let mut rows = Vec::new();
    let answer =
        population_into(&Scenario::default(), &survey("herd\n5\n500\n"), &mut rows).unwrap();
    assert_eq!(answer.totals.share_below_poverty_line, 0.5);
    assert!(rows.starts_with(b"herd,transfer,cost\n5,"));
}

#[test]
fn a_collected_sweep_serialises_as_it_is_streamed() {
    let request = SweepRequest::default().vary(["losses.rate=-1,1"]).at("20,30,20");
    let answer = sweep(&Scenario::default(), &request).unwrap();
    let streamed: serde_json::Value = serde_json::from_str(&answer.render(Format::Json)).unwrap();
    assert_eq!(serde_json::to_string(&answer).unwrap(), streamed.to_string());
}

#[test]
fn every_long_call_stops_when_it_is_cancelled() {
    let (scenario, stop) = (Scenario::default(), || Monitor::default().cancel_if(|| true));
    let grid = SweepRequest::default().vary(["losses.rate=1:2:1e7"]);
    for error in [
        simulate(&scenario, &SimulateRequest::default().paths(10_000_000_000).monitor(stop()))
            .err(),
        validate(&scenario, &ValidateRequest::default().optimize(true).monitor(stop())).err(),
        design(&scenario, &DesignRequest::default().monitor(stop())).err(),
        sweep(&scenario, &grid.monitor(stop())).err(),
        population(&scenario, &survey("capital\n5\n").monitor(stop())).err(),
        project(&scenario, &ProjectRequest::default().monitor(stop())).err(),
        report(&scenario, &ReportRequest::default().monitor(stop())).err(),
    ] {
        assert_eq!(error.unwrap().kind(), ErrorKind::Interrupted);
    }
}

#[test]
fn progress_counts_every_path() {
    let done = Arc::new(AtomicU64::new(0));
    let seen = Arc::clone(&done);
    let monitor = Monitor::default().on_progress(move |progress| {
        assert_eq!((progress.unit, progress.planned), ("paths", Some(50_000)));
        seen.fetch_max(progress.done, Relaxed);
    });
    let request = SimulateRequest::default().at(20.0).paths(50_000).monitor(monitor);
    simulate(&Scenario::default(), &request).unwrap();
    assert_eq!(done.load(Relaxed), 50_000);
}
