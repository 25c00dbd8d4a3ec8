//! The command line against the options' records.

use std::path::Path;

use cashfloor_core::Format;
use cashfloor_dispatch::{COMMANDS, Call, Command, Kind, OptionRecord, UNIVERSAL};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use serde_json::json;

use cashfloor::program::flags;

/// A value that is no default, and what a field that holds it must show.
fn sample(option: &OptionRecord, kind: &Kind, folder: &Path) -> (String, String) {
    let same = |text: &str| (text.to_owned(), text.to_owned());
    let path = folder.join(option.name).display().to_string();
    match kind {
        Kind::Switch => (String::new(), "true".into()),
        Kind::Number => same("-0.375"),
        Kind::Count => ("7.7e1".into(), "77".into()),
        Kind::Integer => same("77"),
        // It is a word, a column's name and a cover alike.
        Kind::Text => same("index"),
        Kind::Choice(words) => same(words.last().unwrap().0),
        Kind::List(item) => {
            let (text, shown) = sample(option, item, folder);
            (format!("{text},{text}"), format!("{shown}, {shown}"))
        }
        Kind::Capitals => same("31:37:3"),
        Kind::Codes => ("-98,99".into(), "-98, 99".into()),
        Kind::Bands => ("31:37".into(), "from: 31.0, to: 37.0".into()),
        Kind::Conditions | Kind::Pairs | Kind::Settings => {
            ("losses.rate=0.375".into(), "0.375".into())
        }
        Kind::Scenario | Kind::Table => same(&path),
        Kind::Output => (path, "true".into()),
    }
}

/// The call that the program makes of `options`, with whatever else they need.
fn call(command: &Command, options: &[&OptionRecord], folder: &Path) -> (Call, Format) {
    let all = flags::options(command);
    let is_needed = |it: &&OptionRecord| {
        (it.required || options.iter().any(|option| option.needs == Some(it.name)))
            && options.iter().all(|option| option.name != it.name)
    };
    let word = |option: &OptionRecord| {
        let (flag, value) = (option.name.replace('_', "-"), sample(option, &option.kind, folder).0);
        match option.kind {
            Kind::Switch => format!("--{flag}"),
            _ if option.positional => value,
            _ => format!("--{flag}={value}"),
        }
    };
    let words = options.iter().copied().chain(all.iter().filter(is_needed)).map(word);
    let words = ["cashfloor".into(), command.name.replace('_', "-")].into_iter().chain(words);
    flags::call(&flags::parse(words.map(Into::into).collect()).unwrap()).unwrap()
}

#[test]
fn every_option_of_every_command_reaches_its_request() {
    let folder = tempfile::tempdir().unwrap();
    let folder = folder.path();
    let plain = |text: &str| text.to_lowercase().replace(['"', '-', '\\'], "");
    for command in COMMANDS.iter() {
        let options = [flags::options(command), UNIVERSAL.clone()].concat();
        let request =
            |given: &[&OptionRecord]| call(command, given, folder).0.open().unwrap().request;
        let mut unplaced = Vec::from_iter(&options);
        // A switch that is no field of the request chooses another request.
        let is_variant =
            |it: &&OptionRecord| it.kind == Kind::Switch && request(&[]).field(it.name).is_none();
        for variant in [None].into_iter().chain(options.iter().filter(is_variant).map(Some)) {
            let mut before = request(variant.as_slice());
            assert!(variant.is_none() || format!("{before:?}") != format!("{:?}", request(&[])));
            unplaced.retain(|it| variant.is_none_or(|variant| variant.name != it.name));
            for record in before.records() {
                let place = format!("{} {}", command.name, record.name);
                let option = options.iter().find(|it| it.name == record.name).expect(&place);
                let mut after = request(&[variant.as_slice(), &[option]].concat());
                let [before, after] = [&mut before, &mut after]
                    .map(|it| format!("{:?}", it.field(option.name).unwrap()));
                let shown = sample(option, &option.kind, folder).1;
                assert!(plain(&after).contains(&plain(&shown)), "{place} is {after}");
                assert_eq!(after.contains("-0.375"), shown.contains("-0.375"), "{place}");
                assert!(option.required || before != after, "{place} is still {before}");
                unplaced.retain(|it| it.name != record.name);
            }
        }
        unplaced.into_iter().for_each(|option| assert_reaches_call(command, option, folder));
    }
}

/// The options that the dispatcher or the program uses itself.
fn assert_reaches_call(command: &Command, option: &OptionRecord, folder: &Path) {
    let (mut call, format) = call(command, &[option], folder);
    let text = sample(option, &option.kind, folder).0;
    let reaches = match (&option.kind, option.name) {
        (Kind::Output, name) => call.paths.contains(&(name, text.into())),
        (Kind::Scenario, _) => call.open().is_err_and(|error| error.to_string().contains(&text)),
        (Kind::Settings, name) => call.arguments[name][0] == text,
        (_, "format") => format == Format::Csv,
        (_, "threads") => call.pool(|| false).unwrap().current_num_threads() == 77,
        // This command draws no random numbers.
        (_, "seed") => call.open().is_ok(),
        _ => false,
    };
    assert!(reaches, "{} {} goes nowhere", command.name, option.name);
}

#[test]
fn maps_of_codes_and_conditions_mean_what_the_flags_mean() {
    let request = |name: &str, value: serde_json::Value| {
        let words = "cashfloor population --households absent.csv".split(' ').map(Into::into);
        let mut call = flags::call(&flags::parse(words.collect()).unwrap()).unwrap().0;
        call.arguments.insert(name.into(), value);
        call.open().map(|opened| format!("{:?}", opened.request)).ok()
    };
    for (name, map, list) in [
        ("missing", json!({"age": 999, "size": [98, 99]}), json!(["age=999", "size=98,99"])),
        ("where", json!({"wave": [2019, 2022]}), json!(["wave=2019", "wave=2022"])),
        ("where", json!({"area": "North, rural"}), json!("area=North, rural")),
    ] {
        assert_eq!(request(name, map).unwrap(), request(name, list).unwrap());
    }
    assert_eq!(request("where", json!({"wave": []})), None);
}

#[test]
fn the_arguments_are_consistent() {
    flags::program(|_| true).debug_assert();
}

/// Every command with every one of its flags.
fn flags() -> Vec<[String; 2]> {
    let of = |command: &clap::Command| -> Vec<_> {
        let names = command.get_arguments().filter_map(clap::Arg::get_long);
        names.map(|name| [command.get_name().to_owned(), format!("--{name}")]).collect()
    };
    flags::program(|_| true).get_subcommands().flat_map(of).collect()
}

#[cfg(unix)]
fn argument(bytes: Vec<u8>) -> std::ffi::OsString {
    std::os::unix::ffi::OsStringExt::from_vec(bytes)
}

/// Bytes beyond ASCII become lone surrogates, which are no text either.
#[cfg(windows)]
fn argument(bytes: Vec<u8>) -> std::ffi::OsString {
    let unit = |byte: u8| u16::from(byte) + if byte.is_ascii() { 0 } else { 0xdc00 };
    std::os::windows::ffi::OsStringExt::from_wide(&Vec::from_iter(bytes.into_iter().map(unit)))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Default::default() })]

    #[test]
    fn any_bytes_in_a_flag_parse_or_are_refused_with_status_2(
        flag in prop::sample::select(flags()),
        value in prop_oneof![any::<Vec<u8>>(), "[-0-9a-z.,:=e]{0,16}".prop_map(String::into_bytes)],
    ) {
        let value = argument([flag[1].as_bytes(), b"=", &value].concat());
        if let Err(error) = flags::parse(vec!["cashfloor".into(), flag[0].clone().into(), value]) {
            prop_assert_eq!(error.exit_code(), 2);
            prop_assert!(error.to_string().starts_with("error: "));
        }
    }
}
