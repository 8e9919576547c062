//! What holds for the command line as a whole.

use std::process::{Command, Stdio};

use crate::analyze::lone_flows;
use crate::support::{Scratch, repository, tailbound};

fn commands() -> Vec<String> {
    let help = tailbound(&["--help"]).exits(0).stdout;
    let lines =
        help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = lines.filter_map(|line| line.strip_prefix("  ")?.split(' ').next());
    let names: Vec<String> = names.filter(|name| !["", "help"].contains(name)).map(String::from).collect();
    assert!(names.len() >= 10, "{help}");
    names
}

#[test]
fn every_command_has_examples_in_its_help_and_a_place_in_the_manual() {
    let manual = std::fs::read_to_string(repository("docs/reference/commands.md")).unwrap();
    for command in commands() {
        let help = tailbound(&[&command, "--help"]).exits(0).stdout;
        let examples = help.split_once("Examples:").map_or("", |(_, examples)| examples);
        assert!(examples.contains(&format!("tailbound {command}")), "{command} has no example");
        assert!(manual.contains(&format!("`{command}")), "{command} is not in the manual");
    }
}

#[test]
fn completions_know_every_command_and_the_flags() {
    let commands = commands();
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        let script = tailbound(&["completions", shell]).exits(0).stdout;
        assert!(
            commands.iter().all(|command| script.contains(command)) && script.contains("epsilon"),
            "{shell}"
        );
    }
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_with_the_verdict_as_its_status() {
    let scratch = Scratch::new();
    let file = scratch.write("many.toml", lone_flows(400).replace("'41 us'", "'39 us'"));
    for format in ["table", "json", "csv"] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let mut command = Command::new(env!("CARGO_BIN_EXE_tailbound"));
        command.args(["analyze", &file, "--method", "worst-case", "--all", "--format", format]);
        let run = command.stdout(writer).stderr(Stdio::piped()).output().unwrap();
        assert_eq!((run.status.code(), &*String::from_utf8_lossy(&run.stderr)), (Some(1), ""), "{format}");
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_is_an_error() {
    let full = std::fs::File::options().write(true).open("/dev/full").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tailbound"));
    let run = command.arg("analyze").arg(repository("tests/cases/lone.toml")).stdout(full).output().unwrap();
    assert_eq!(run.status.code(), Some(2));
    assert!(String::from_utf8_lossy(&run.stderr).contains("cannot write to standard output"));
}

#[test]
fn no_escape_sequence_reaches_a_pipe() {
    let table = tailbound(&["analyze", "tests/cases/deadline.toml"]).exits(1);
    let error = tailbound(&["analyze", "tests/cases/deadline.toml", "--flow", "\u{1b}[2J"]).exits(2);
    assert!(!table.stdout.contains('\u{1b}') && !error.stderr.contains('\u{1b}'));
    assert!(error.stderr.contains("\\u{1b}[2J"));
}
