//! Shared events in files, and the law that index cover leaves.

use approx::assert_abs_diff_eq;
use cashfloor_model::{Draft, Law, Scenario, SharedEvent, limits};

const EVENTS: &str = r#"
[[losses.shared]]
name = "dry year"
rate = 0.25
remaining = { law = "beta", alpha = 0.5 }

[[losses.shared]]
name = 'the "big" one'
rate = 0.75
remaining = { law = "beta", alpha = 1.5 }
index = 0.9

[insurance]
cover = "index"
retention = 0.1
loading = 0.5
"#;

fn draft() -> Draft {
    Draft::parse(&format!("{}{EVENTS}", Scenario::TEMPLATE)).unwrap()
}

#[test]
fn events_survive_text_serde_and_the_builder() {
    let scenario = draft().scenario().unwrap();
    assert_eq!(scenario.shared_events()[1].name(), "the \"big\" one");
    assert_eq!(Scenario::from_toml(&scenario.to_string()).unwrap(), scenario);
    assert_eq!(scenario.to_builder().build().unwrap(), scenario);
    let json = serde_json::to_value(&scenario).unwrap();
    assert_eq!(serde_json::from_value::<Scenario>(json).unwrap(), scenario);
}

#[test]
fn an_event_is_set_by_position_or_by_name() {
    for key in ["losses.shared[0].rate", "losses.shared[dry year].rate"] {
        let mut draft = draft();
        draft.set(key, "2").unwrap();
        assert_eq!(draft.scenario().unwrap().shared_events()[0].rate(), 2.0);
    }
    let mut draft = draft();
    draft.set("losses.shared[1].name", "\"dry year\"").unwrap();
    for key in
        ["losses.shared[2].rate", "losses.shared[flood].rate", "losses.shared[dry year].rate"]
    {
        assert_eq!(draft.set(key, "2").unwrap_err().key(), "losses.shared");
    }
}

#[test]
fn refusals_name_the_key() {
    for (key, value, named) in [
        ("losses.shared[1].rate", "-1", "losses.shared[1].rate"),
        ("losses.shared[1].index", "50", "losses.shared[1].index"),
        ("losses.shared[0].name", "''", "losses.shared[0].name"),
        ("losses.shared", "{ rate = 1 }", "losses.shared"),
        ("losses.shared", "[]", "insurance.cover"),
    ] {
        let mut draft = draft();
        draft.set(key, value).unwrap();
        assert_eq!(draft.process().unwrap_err().key(), named);
    }
    let event = |rate| SharedEvent::new("flood", rate, Law::beta(2.0, 1.0).unwrap()).unwrap();
    let build = |events| Scenario::builder().loss_rate(0.0).shared_events(events).build();
    assert!(build(vec![event(0.1); limits::SHARED_EVENTS]).is_ok());
    assert_eq!(
        build(vec![event(0.1); limits::SHARED_EVENTS + 1]).unwrap_err().key(),
        "losses.shared"
    );
    assert_eq!(build(vec![event(0.0)]).unwrap_err().key(), "losses.rate");
}

#[test]
fn the_shifted_law_is_tabulated_to_rounding_error() {
    // (rate, α, q). Beta(α, 1) has the mean loss 1/(α + 1), which is the first event's index.
    let exact = [(1.0, 1.25, 0.0), (0.25, 0.5, 1.0 / 1.5 - 0.1), (0.75, 1.5, 0.8)];
    let tail = |t: f64, alpha: f64, q: f64| ((-t).exp() - q).max(0.0).powf(alpha);
    let process = draft().process().unwrap();
    let claims: f64 = exact.iter().map(|(rate, _, q)| rate * q).sum();
    assert_abs_diff_eq!(process.premium_rate(), 1.5 * claims, epsilon = 1e-14);
    for (stream, (rate, alpha, q)) in process.streams().iter().zip(exact) {
        let mean_loss = f64::powf(1.0 - q, alpha + 1.0) / (alpha + 1.0);
        assert_eq!(stream.rate, rate);
        assert_abs_diff_eq!(stream.jumps.mean_loss(), mean_loss, epsilon = 1e-14);
    }
    for t in (0..3000).map(|i| f64::from(i) / 1000.0) {
        let merged: f64 = exact.iter().map(|&(rate, alpha, q)| rate * tail(t, alpha, q)).sum();
        assert_abs_diff_eq!(process.jumps().tail(t), merged / 2.0, epsilon = 1e-13);
    }
    assert_eq!(process.jumps().kinks().len(), 2);
}
