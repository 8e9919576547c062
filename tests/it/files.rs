//! What `analyze --out` writes.

use std::fs;
use std::path::Path;

use itertools::Itertools;

use crate::analyze::{csv_rows, installation, lone_flows};
use crate::support::{Scratch, tailbound};

const HOSTILE: &str = "tests/cases/hostile-names.toml";

pub fn listing(directory: impl AsRef<Path>) -> Vec<String> {
    let entries = fs::read_dir(directory).unwrap();
    entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).sorted().collect()
}

/// Every piece of text in an SVG file, which must be well formed and hold no script.
pub fn svg_texts(path: &str) -> Vec<String> {
    let svg = fs::read_to_string(path).unwrap_or_else(|error| panic!("{path}: {error}"));
    let document = roxmltree::Document::parse(&svg).unwrap();
    assert!(!document.descendants().any(|node| node.has_tag_name("script")), "{path}");
    let texts = document.descendants().filter(roxmltree::Node::is_text).filter_map(|node| node.text());
    texts.map(|text| text.trim().to_owned()).collect()
}

#[track_caller]
pub fn assert_shows(path: &str, expected: &[&str]) {
    let texts = svg_texts(path);
    for text in expected {
        assert!(texts.iter().any(|shown| shown == text), "{path} lacks {text}: {texts:?}");
    }
}

#[test]
fn the_plots_name_each_hop_the_worst_case_and_the_deadline() {
    let scratch = Scratch::new();
    let run = tailbound(&[
        "analyze",
        "tests/cases/deadline.toml",
        "--format",
        "json",
        "--policing",
        "--out",
        &scratch.path("a/b"),
    ]);
    let file = |name: &str| scratch.path(&format!("a/b/{name}"));
    assert_eq!(fs::read_to_string(file("results.json")).unwrap(), run.exits(1).stdout);
    let lines = ["worst case 136.00 µs", "deadline 135.00 µs", "Delay d (µs)"];
    let delays = [&["estimate", "bound", "bound at b → S1", "bound at S1 → c"][..], &lines].concat();
    assert_shows(&file("delay-density.v2.c.svg"), &[&["bound, 136.00 µs at 1e-9"][..], &lines].concat());
    assert_shows(&file("delay-tail.v2.c.svg"), &delays);
    assert_shows(&file("delay-cdf.v2.c.svg"), &delays);
    assert_shows(
        &file("backlog-tail.v2.c.svg"),
        &["b → S1: estimate", "S1 → c: bound", "S1 → c: worst case 1000 B"],
    );
    assert_shows(&file("backlog-cdf.v2.c.svg"), &["b → S1: bound", "S1 → c: estimate", "P(backlog ≤ b)"]);
    assert_shows(&file("port-backlog.S1.c.svg"), &["estimate", "bound", "worst case 1000 B"]);
    assert_shows(&file("topology.svg"), &["S1 → c: 2.0% load", "out 1.0%"]);
    let caption = |name: &str| svg_texts(&file(name)).concat();
    assert!(caption("delay-tail.v2.c.svg").contains("phasing any: an upper bound on the tail"));
    assert!(caption("delay-cdf.v2.c.svg").contains("phasing any: a lower bound on the CDF"));
}

#[test]
fn a_density_gives_the_share_of_the_frames_in_each_bin() {
    let scratch = Scratch::new();
    // Alone on its link, a frame takes 16 µs or, one time in five, 40 µs.
    let law = "{ values = ['133 B', '433 B'], probabilities = [0.8, 0.2] }";
    let file = scratch.write("two-sizes.toml", lone_flows(1).replace("'433 B'", law));
    tailbound(&["analyze", &file, "--out", &scratch.path("")]).exits(0);
    let plot = scratch.path("delay-density.v0.b0.svg");
    assert_shows(&plot, &["estimate, median 16.00 µs, mean 20.80 µs", "% of frames per 0.50 µs"]);
    let top = svg_texts(&plot).iter().filter_map(|text| text.parse::<u32>().ok()).max();
    assert_eq!(top, Some(80));
}

#[test]
fn a_queue_gets_plots_of_its_delay_and_its_occupancy() {
    let scratch = Scratch::new();
    tailbound(&["analyze", "tests/cases/runway.toml", "--out", &scratch.path("")]).exits(0);
    assert_shows(&scratch.path("queue-delay.runway.svg"), &["mean 12.00 min", "Delay d (min)", "1e-14"]);
    assert_shows(&scratch.path("queue-occupancy.runway.svg"), &["mean 3.000", "0.25"]);
    assert_shows(&scratch.path("topology.svg"), &["runway, 75.0%"]);
}

#[test]
fn a_large_network_gets_plots_of_its_critical_paths_or_of_the_flows_named() {
    let scratch = Scratch::new();
    let file = scratch.write("many.toml", lone_flows(40));
    let plotted = |name: &str, flags: &[&str]| {
        let out = scratch.path(name);
        tailbound(&[&["analyze", &file, "--method", "worst-case", "--out", &out], flags].concat()).exits(0);
        assert_eq!(csv_rows(&fs::read_to_string(format!("{out}/paths.csv")).unwrap()).len(), 40);
        listing(out).iter().filter_map(|name| name.strip_prefix("delay-tail.")?.split('.').next()).join(" ")
    };
    assert_eq!(plotted("usual", &[]), "v0 v1 v2 v3 v4 v5");
    assert_eq!(plotted("fewer", &["--plots", "2"]), "v0 v1");
    assert_eq!(plotted("named", &["--flow", "v33"]), "v33");
}

#[test]
fn all_methods_share_a_plot_whichever_is_asked_for() {
    for method in ["bound", "pc", "worst-case"] {
        let (scratch, file) = (Scratch::new(), "tests/cases/deadline.toml");
        tailbound(&["analyze", file, "--method", method, "--all-methods", "--out", &scratch.path("")])
            .exits(1);
        assert_shows(&scratch.path("methods.deadline.v1.c.svg"), &["bound", "pc", "worst case 136.00 µs"]);
    }
}

#[test]
fn a_method_that_does_not_cover_the_network_is_left_out_of_the_shared_plot() {
    let scratch = Scratch::new();
    let args =
        ["analyze", "networks/gateway.toml", "--flow", "cabin", "--all-methods", "--out", &scratch.path("")];
    assert!(tailbound(&args).exits(0).stderr.contains("the plots leave out pc"));
    let texts = svg_texts(&scratch.path("methods.gateway.cabin.display.svg"));
    assert!(texts.contains(&"bound".into()) && !texts.contains(&"pc".into()));
}

#[test]
fn the_arrival_curves_are_labelled_with_their_index_and_its_tail() {
    let scratch = Scratch::new();
    let law = "{ values = ['133 B', '433 B'], probabilities = [0.9, 0.1] }";
    let file = scratch.write("two-sizes.toml", lone_flows(1).replace("'433 B'", law));
    tailbound(&["analyze", &file, "--out", &scratch.path("")]).exits(0);
    let labels = ["x = 200 B, P(index > x) = 0.1", "x = 500 B, the worst case"];
    assert_shows(&scratch.path("arrival-curves.v0.b0.0.svg"), &labels);
    assert_shows(&scratch.path("arrival-curves.v0.b0.1.svg"), &["Arrival curves of v0 after a0 → b0"]);
    assert_shows(&scratch.path("arrival-index-cdf.v0.b0.svg"), &["at the source and after a0 → b0"]);
}

#[test]
fn arrival_curves_take_in_other_flows_only_under_pc() {
    // Each of the two flows has frames of 500 B.
    for (method, label) in [("bound", "x = 500 B, the worst case"), ("pc", "x = 1000 B, the worst case")] {
        let scratch = Scratch::new();
        tailbound(&["analyze", "tests/cases/deadline.toml", "--method", method, "--out", &scratch.path("")]);
        assert_shows(&scratch.path("arrival-curves.v1.c.2.svg"), &[label]);
        let is_estimated =
            svg_texts(&scratch.path("port-curves.S1.c.svg")).concat().contains("the estimate's");
        assert_eq!(is_estimated, method == "bound");
    }
}

#[test]
fn hostile_names_stay_text_and_stay_in_the_directory() {
    let scratch = Scratch::new();
    let out = scratch.path("one/two/out");
    tailbound(&["analyze", HOSTILE, "--plots", "9", "--out", &out]).exits(0);
    assert_eq!(
        [listing(scratch.path("")), listing(scratch.path("one")), listing(scratch.path("one/two"))].concat(),
        ["one", "two", "out"]
    );
    let files = listing(&out);
    assert!(files.iter().map(|name| name.to_lowercase()).all_unique());
    assert_eq!(files.iter().filter(|name| name.starts_with("delay-tail.")).count(), 7);
    let texts = files
        .iter()
        .filter(|name| name.ends_with(".svg"))
        .flat_map(|name| svg_texts(&format!("{out}/{name}")));
    assert!(texts.collect_vec().contains(&"Delay of </script><script>alert(1)</script> to =1+1".into()));
    let paths = csv_rows(&fs::read_to_string(format!("{out}/paths.csv")).unwrap());
    assert_eq!([&paths[3]["flow"], &paths[3]["destination"]], ["'@SUM(A1)", "'=1+1"]);
    let report = fs::read_to_string(format!("{out}/report.html")).unwrap();
    assert_eq!(["<script", "</script", "<img", "<!--"].map(|tag| report.matches(tag).count()), [2, 2, 0, 0]);
}

#[test]
fn the_workbook_has_figures_as_numbers_and_names_as_text() {
    use calamine::{Data, Reader, Xlsx, open_workbook};
    let scratch = Scratch::new();
    let workbook = |file: &str| -> Xlsx<_> {
        tailbound(&["analyze", file, "--plots", "0", "--out", &scratch.path("out")]);
        open_workbook(scratch.path("out/results.xlsx")).unwrap()
    };
    let mut hostile = workbook(HOSTILE);
    assert!(
        hostile.worksheet_range("Paths").unwrap().cells().any(|cell| *cell.2 == Data::String("=1+1".into()))
    );
    assert!(hostile.worksheet_formula("Paths").unwrap().cells().all(|cell| cell.2.is_empty()));
    let mut whole = workbook(&installation(&scratch));
    assert_eq!(
        whole.sheet_names(),
        [
            "Verdict",
            "Requirements",
            "Paths",
            "Ports",
            "Priorities",
            "Switches",
            "Policing",
            "Flows",
            "Findings"
        ]
    );
    let requirements = whole.worksheet_range("Requirements").unwrap();
    let margin = [0, 1].map(|row| requirements[(row, 5)].clone());
    assert_eq!(margin, [Data::String("margin".into()), Data::Float(-1.0)]);
}

#[test]
fn a_port_with_several_priorities_gets_a_curve_for_each() {
    let scratch = Scratch::new();
    tailbound(&["analyze", &installation(&scratch), "--out", &scratch.path("")]).exits(1);
    let labels = ["priority 5, 1.0% load: estimate", "priority 0, 1.0% load: bound"];
    assert_shows(&scratch.path("port-priorities.S.c.svg"), &labels);
}

#[test]
fn the_report_links_every_other_file() {
    let scratch = Scratch::new();
    tailbound(&["analyze", "networks/gateway.toml", "--out", &scratch.path("")]).exits(0);
    let report = fs::read_to_string(scratch.path("report.html")).unwrap();
    let unlinked =
        listing(scratch.path("")).into_iter().filter(|name| !report.contains(&format!("href=\"{name}\"")));
    assert_eq!(unlinked.collect_vec(), ["report.html"]);
}

#[test]
fn a_plot_with_one_figure_says_why_and_one_with_a_tail_does_not() {
    let caption = |flags: &[&str]| {
        let scratch = Scratch::new();
        tailbound(&[&["analyze", "tests/cases/deadline.toml", "--out", &scratch.path("")], flags].concat());
        svg_texts(&scratch.path("delay-tail.v1.c.svg")).iter().filter(|text| !text.is_empty()).join(" ")
    };
    assert!(caption(&[]).contains("lets all flows line up"));
    assert!(caption(&["--method", "worst-case"]).contains("no distribution"));
    assert!(!caption(&["--phasing", "flow"]).contains("One figure"));
}

#[test]
fn a_program_gets_what_the_command_prints_and_writes() {
    use tailbound::output::{AnalysisOutput, AnalysisRequest, Format, Output};
    let (scratch, file) = (Scratch::new(), crate::support::repository("networks/starter.toml"));
    let network = tailbound::input::read_network(&file).unwrap();
    let output =
        AnalysisOutput::run(network, &AnalysisRequest::default(), &tailbound::progress::Silent).unwrap();
    let args = ["analyze", file.to_str().unwrap(), "--out", &scratch.path("command"), "--format"];
    for (format, name) in [(Format::Table, "table"), (Format::Json, "json"), (Format::Csv, "csv")] {
        assert_eq!(output.text(format), tailbound(&[&args[..], &[name]].concat()).stdout);
    }
    let files = listing(scratch.path("command"));
    assert_eq!(
        output.save(scratch.path("program").as_ref()).unwrap().into_iter().sorted().collect_vec(),
        files
    );
    let plots = output.plots().unwrap();
    assert_eq!(plots.len(), files.iter().filter(|name| name.ends_with(".svg")).count());
    let path = &output.analysis().paths[0];
    for plot in plots.into_iter().chain([output.delay_plot(&path.flow, &path.destination).unwrap()]) {
        assert!(fs::read_to_string(scratch.path(&format!("command/{}", plot.name))).unwrap() == plot.svg);
    }
    assert!(output.delay_plot(&path.flow, "nowhere").is_err());
}

/// Sends `signal` to a run as soon as it has begun to write, and gives its exit status.
#[cfg(unix)]
fn stopped_while_writing(scratch: &Scratch, signal: &str) -> Option<i32> {
    use std::process::{Command, Stdio};
    let (file, out) = (scratch.write("many.toml", lone_flows(4000)), scratch.path("out"));
    fs::create_dir(&out).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_tailbound"));
    command.args(["analyze", &file, "--method", "worst-case", "--plots", "4000", "--out", &out]);
    let mut run = command.stdout(Stdio::null()).spawn().unwrap();
    while !listing(&out).iter().any(|folder| Path::new(&out).join(folder).join("results.json").exists()) {
        assert!(run.try_wait().unwrap().is_none(), "the run ended by itself");
        std::thread::sleep(std::time::Duration::from_millis(5));
    }
    Command::new("sh").args(["-c", &format!("kill -{signal} {}", run.id())]).status().unwrap();
    run.wait().unwrap().code()
}

#[cfg(unix)]
#[test]
fn no_hidden_folder_outlives_an_interruption_or_the_run_after_a_kill() {
    let scratch = Scratch::new();
    // A process that inherits an ignored Ctrl-C, as a background job does, has no handler and is simply killed.
    if let Some(status) = stopped_while_writing(&scratch, "TERM") {
        assert_eq!((status, listing(scratch.path("out"))), (130, vec![]));
    }
    let scratch = Scratch::new();
    assert_eq!(stopped_while_writing(&scratch, "KILL"), None);
    let hidden = || listing(scratch.path("out")).iter().filter(|name| name.starts_with('.')).count();
    assert_eq!(hidden(), 1);
    tailbound(&["analyze", "tests/cases/lone.toml", "--out", &scratch.path("out")]).exits(0);
    assert_eq!(hidden(), 0);
}

#[test]
fn a_failed_run_leaves_the_earlier_files_as_they_were() {
    let scratch = Scratch::new();
    let out = scratch.path("");
    let contents =
        || listing(&out).into_iter().map(|name| (fs::read(scratch.path(&name)).ok(), name)).collect_vec();
    tailbound(&["analyze", "tests/cases/lone.toml", "--out", &out]).exits(0);
    fs::remove_file(scratch.path("topology.svg")).unwrap();
    fs::create_dir(scratch.path("topology.svg")).unwrap();
    let before = contents();
    tailbound(&["analyze", "networks/gateway.toml", "--method", "pc", "--out", &out]).exits(2);
    assert!(tailbound(&["analyze", HOSTILE, "--out", &out]).exits(2).stderr.contains("topology.svg"));
    assert!(before == contents());
}

#[cfg(unix)]
#[test]
fn a_link_in_the_directory_is_replaced_and_not_followed() {
    let scratch = Scratch::new();
    let other = scratch.write("other", "untouched");
    fs::create_dir(scratch.path("out")).unwrap();
    std::os::unix::fs::symlink(&other, scratch.path("out/results.json")).unwrap();
    tailbound(&["analyze", "tests/cases/lone.toml", "--out", &scratch.path("out")]).exits(0);
    assert_eq!(fs::read_to_string(other).unwrap(), "untouched");
}

#[test]
fn the_end_systems_of_a_huge_network_are_drawn_as_one_for_each_switch() {
    let scratch = Scratch::new();
    let systems = (0..450)
        .map(|n| format!("[[end_system]]\nname = 'e{n}'\n[[link]]\nbetween = ['e{n}', 'S']\n"))
        .join("");
    let flow = "[[flow]]\nname = 'v'\nsource = 'e7'\nbag = '1 ms'\npayload = '433 B'\ndestinations = ['e9']";
    let file = scratch.write("huge.toml", format!("[[switch]]\nname = 'S'\n{systems}{flow}"));
    tailbound(&["analyze", &file, "--plots", "0", "--out", &scratch.path("")]).exits(0);
    assert_shows(&scratch.path("topology.svg"), &["450 end systems", "out 4.0%, in 4.0%"]);
}

#[test]
fn no_output_replaces_an_input() {
    let scratch = Scratch::new();
    let text = fs::read_to_string(crate::support::repository("networks/starter.toml")).unwrap();
    let file = scratch.write("network.toml", &text);
    assert!(
        tailbound(&["simulate", &file, "--frames", "100", "--trace", &file])
            .exits(2)
            .stderr
            .contains("would be lost")
    );
    assert_eq!(fs::read_to_string(&file).unwrap(), text);

    let rows: String = (0..50).map(|k| format!("{},v,100\n", 4 * k)).collect();
    let table = format!("time (ms),flow,size\n{rows}");
    let trace = scratch.write("trace-results.csv", &table);
    assert!(
        tailbound(&["trace", &trace, "--out", &scratch.path("")]).exits(2).stderr.contains("would be lost")
    );
    assert_eq!(fs::read_to_string(&trace).unwrap(), table);
}
