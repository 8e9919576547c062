//! The sentences that the summary, the captions and the report have in common.

use itertools::Itertools;

use super::{AnalysisOutput, Rows, Selection, keyword, verdicts};
use crate::analysis::{Analysis, Method, PathResult, Verdict};
use crate::network::{Network, NodeKind, Phasing, Traffic};
use crate::output::number::{self, Round};
use crate::output::table::Tone;
use crate::text::{counted, shell_word};

/// With the mean delay above this share of the worst case, a run has gained little.
const LITTLE_GAIN: f64 = 0.9;

/// The overloads that get a sentence of advice.
const MOST_OVERLOADS: usize = 3;

/// `8 switches, 123 end systems, 984 flows, 6736 paths`.
pub(crate) fn inventory(output: &AnalysisOutput) -> String {
    let network = &output.network;
    let nodes = |kind| network.nodes.iter().filter(|node| node.kind == kind).count();
    let counts = [
        (nodes(NodeKind::Switch), "switch", "switches"),
        (nodes(NodeKind::EndSystem), "end system", "end systems"),
        (network.queues.len(), "queue", "queues"),
        (network.flows.len(), "flow", "flows"),
        (output.analysis.paths.len(), "path", "paths"),
        (network.messages.len(), "message", "messages"),
    ];
    let present = counts.into_iter().filter(|&(count, one, _)| count > 0 || one == "flow");
    present.map(|(count, one, many)| format!("{count} {}", if count == 1 { one } else { many })).join(", ")
}

/// The method and what its figures rest on, in one or two sentences.
pub(crate) fn basis(analysis: &Analysis) -> String {
    let method = keyword(&analysis.method);
    match analysis.method {
        _ if analysis.ports.is_empty() => "M/M/1 queues in their steady state.".into(),
        Method::WorstCase => format!("Method {method}: holds for every frame, whatever the phases."),
        Method::Estimate => format!(
            "Method {method}, phasing {}: what frames really have. It is no bound, and proves no deadline.",
            keyword(&analysis.phasing)
        ),
        Method::Pc => {
            format!("Method {method}: assumes independent hops, so its tail is no bound for a real frame.")
        }
        Method::Bound => format!(
            "Method {method}, phasing {}: an upper bound for each frame, with independent draws and {}.",
            keyword(&analysis.phasing),
            phasing_assumption(analysis.phasing)
        ),
    }
}

pub(crate) fn phasing_assumption(phasing: Phasing) -> &'static str {
    match phasing {
        Phasing::Any => "no assumption about phases",
        Phasing::EndSystem => "an independent, uniformly random phase for each end system",
        Phasing::Flow => "an independent, uniformly random phase for each flow",
    }
}

/// The gist of what every figure assumes of the switched part, if there is one.
pub(crate) fn contracts(network: &Network) -> Option<String> {
    let mut senders = network.ports.iter().map(|port| &network.nodes[port.node]);
    let constant = senders.any(|node| node.min_latency.is_none() && node.latency.max().0 > 0);
    let latency = if constant { " A latency with no `min_latency` is constant." } else { "" };
    (!network.ports.is_empty())
        .then(|| format!("Each flow keeps to its contract, and no frame is lost.{latency}"))
}

/// The verdict on the whole network, whatever flows are shown. It follows a colon.
pub(crate) fn verdict(output: &AnalysisOutput) -> (Tone, String) {
    let Analysis { not_understood, requirements, .. } = &output.analysis;
    let overload = verdicts::overload_clause(output).map_or(String::new(), |clause| clause + "; ");
    let doubts = match &not_understood[..] {
        [] => {
            let (tone, figures) = verdict_of_figures(output);
            return (tone, overload + &figures);
        }
        [doubt] => doubt.trim_end_matches('.').into(),
        many => format!("{} parts of the input were not understood", many.len()),
    };
    let figures = match requirements.iter().filter(|it| it.margin().is_none_or(|margin| margin < 0.0)).count()
    {
        0 => String::new(),
        past => format!(
            " Even by what was understood, the bound is past the limit for {past} of {}.",
            counted(requirements.len(), "requirement")
        ),
    };
    (Tone::Bad, format!("{overload}not proven, since {doubts}.{figures}"))
}

fn verdict_of_figures(output: &AnalysisOutput) -> (Tone, String) {
    let paths = &output.analysis.paths;
    let kinds = output
        .analysis
        .requirements
        .iter()
        .into_group_map_by(|it| it.kind)
        .into_iter()
        .sorted_by_key(|it| it.0);
    let unbounded = paths.iter().filter(|path| path.verdict == Verdict::Unbounded).count();
    let mut faults = vec![(unbounded, counted(paths.len(), "path"), "unbounded")];
    let carriers = output.analysis.messages.iter().unique_by(|it| &it.flow);
    let overloaded = carriers.filter(|it| it.queued.is_none()).count();
    faults.push((overloaded, counted(output.network.flows.len(), "flow"), "overloaded by their messages"));
    let lost = output.analysis.messages.iter().filter(|it| it.worst_case_us.is_none() && it.queued.is_some());
    let lost = lost.unique_by(|it| (&it.name, &it.flow)).count();
    faults.push((lost, counted(output.network.messages.len(), "message"), "without a worst case"));
    let mut stated = Vec::new();
    for (kind, all) in kinds {
        let failing = || all.iter().filter(|it| it.fails());
        let deadlines = || failing().filter_map(|it| it.deadline_of());
        let missed = deadlines().filter(|&path| output.is_certainly_missed(path)).count();
        let open = failing().count() - missed;
        let all = counted(all.len(), &kind.to_string());
        faults.extend([(missed, all.clone(), "certainly missed"), (open, all.clone(), "not proven")]);
        stated.push(all);
    }
    faults.retain(|fault| fault.0 > 0);
    if !faults.is_empty() {
        let faults = faults.iter().map(|(count, all, fault)| format!("{count} of {all} {fault}"));
        return (Tone::Bad, format!("{}.", faults.format("; ")));
    }
    let bounded = match paths.iter().filter(|path| path.approximate && path.worst_case_us.is_none()).count() {
        0 => "every path is bounded".into(),
        count => {
            format!("no path is unbounded, but there is only an approximation for {}", counted(count, "path"))
        }
    };
    let text = match &stated[..] {
        [] => format!("{bounded}. The file states no requirement."),
        [only] => format!("{only} met, and {bounded}."),
        [others @ .., last] => format!("{} and {last} met, and {bounded}.", others.join(", ")),
    };
    (Tone::Good, text)
}

/// The network as a command line would name it.
pub(crate) fn file_argument(output: &AnalysisOutput) -> String {
    output.network.files.first().map_or("FILE".into(), |file| shell_word(&file.to_string_lossy()))
}

/// The next step for the requirements that are not proven.
pub(crate) fn advice(selection: &Selection) -> Vec<String> {
    let Selection { output, analysis, .. } = *selection;
    let failures = selection.failures().into_iter().map(|row| &analysis.requirements[row]).collect_vec();
    let failing = failures.iter().filter_map(|it| it.deadline_of());
    let failing = failing.filter(|&path| analysis.paths[path].worst_case_us.is_some());
    let (hard, soft): (Vec<_>, Vec<_>) =
        failing.partition(|&path| analysis.paths[path].deadline_epsilon.is_none());
    let file = file_argument(output);
    let relief = |it: verdicts::Overload| match it.flows {
        Some(flows) => format!(
            "Relieve {}, which no buffer would do: make its link faster, or give its largest flows other routes, \
             longer BAGs or smaller frames. They are {flows}.",
            it.place
        ),
        None => format!("Relieve {}: raise its `service_rate`, or send it less.", it.place),
    };
    let mut sentences =
        verdicts::overloads(output).into_iter().take(MOST_OVERLOADS).map(relief).collect_vec();
    if !hard.is_empty() && output.reached().is_none() {
        sentences.push(
            "A hard deadline is held against the worst case, which no phasing changes. `--reached` looks for a \
             frame that really misses it."
                .into(),
        );
    }
    if !soft.is_empty() && analysis.method == Method::WorstCase {
        sentences.push("A soft deadline gains from its probability only under `--method bound`.".into());
    } else if !soft.is_empty() && analysis.phasing == Phasing::Any {
        sentences.push(format!("A soft deadline may be proven under another phasing. {}", other_phasings()));
    }
    if let Some(it) = failures.iter().find(|it| it.rows() == Rows::Paths && it.bound.is_some()) {
        let path = &analysis.paths[it.index];
        let [flow, to] = [&*path.flow, &path.destination].map(shell_word);
        sentences
            .push(format!("See causes and remedies: `tailbound explain {file} --flow {flow} --to {to}`"));
    }
    if let Some(&row) = selection.critical(Rows::Messages).first()
        && matches!(analysis.messages[row].verdict, Verdict::NotProven | Verdict::Unbounded)
    {
        let message = shell_word(&analysis.messages[row].name);
        sentences.push(format!("See where a message waits: `tailbound explain {file} --message {message}`"));
        sentences
            .push(format!("Choose BAGs and Lmax: `tailbound tune {file} --vary bag,lmax --out tuned.toml`"));
    }
    if failures.iter().any(|it| it.rows() == Rows::Policing) {
        sentences
            .push(format!("See what the switches must allow: `tailbound analyze {file} --rows policing`"));
    }
    if analysis.requirements.iter().any(|it| it.fails() && it.bound.is_some() && it.rows() != Rows::Messages)
    {
        sentences.push(format!("Search for a mended network: `tailbound tune {file} --vary offsets,priorities,routes --out tuned.toml`"));
    }
    if analysis.requirements.iter().any(|it| it.fails() && it.rows() == Rows::Ports && it.bound.is_some()) {
        sentences.push(format!("See the buffers that would do: `tailbound size {file}`"));
    }
    sentences
}

fn other_phasings() -> &'static str {
    "If each end system, or each flow, has an independent and uniformly random phase, pass `--phasing \
     end-system` or `--phasing flow`, or set `phasing` in the file."
}

pub(crate) const WHY_NO_FIGURE: &str =
    "There is no finite figure at any probability. The warnings name the port or queue that is the cause.";

/// Why a plot of `analysis` shows a single figure, with no distribution.
pub(crate) fn why_one_figure(analysis: &Analysis) -> String {
    match (analysis.method, analysis.phasing) {
        (Method::WorstCase, _) => {
            "Method worst-case gives one figure and no distribution. `--method bound` gives a tail.".into()
        }
        (Method::Estimate, _) => "Every frame takes the same time: it has one size, and meets no other.".into(),
        (Method::Pc, _) => "Method pc takes its distribution from the random laws of the file, and none changes \
                            this figure. A payload that is stated as a law would."
            .into(),
        (Method::Bound, Phasing::Any) => format!(
            "One figure holds at every probability: phasing `any` lets all flows line up at their worst, and no \
             random law changes it. {}",
            other_phasings()
        ),
        (Method::Bound, _) => "One figure holds at every probability: too little here depends on chance for the \
                               bound to fall below the worst case. Random payloads or more flows would give a tail."
            .into(),
    }
}

/// The mean over the bounded paths of one delay divided by the worst case.
fn mean_share(selection: &Selection, delay: impl Fn(usize) -> Option<f64>) -> Option<f64> {
    let worst = |path: usize| selection.analysis.paths[path].worst_case_us.filter(|&us| us > 0.0);
    let shares = selection.rows(Rows::Paths).iter().filter_map(|&path| Some(delay(path)? / worst(path)?));
    let shares = shares.collect_vec();
    (!shares.is_empty()).then(|| shares.iter().sum::<f64>() / shares.len() as f64)
}

/// What the tables leave unsaid: how far the figures lie under the worst case, and how to gain more.
pub(crate) fn notes(selection: &Selection) -> Vec<String> {
    let (analysis, epsilon) = (selection.analysis, selection.least_epsilon());
    let mut sentences = queue_network(analysis);
    sentences.extend(why_no_worst_case(selection));
    if analysis.method != Method::Estimate && analysis.paths.iter().any(|path| path.estimate.is_some()) {
        let beside = if analysis.method == Method::Pc { "those of `pc`" } else { "the proven bounds" };
        sentences.push(format!(
            "An estimate (`est.`) is of what frames really see, and proves nothing. The `delay` and `backlog` beside \
             it are {beside}."
        ));
    }
    sentences.extend(analysis.estimate_notes.iter().cloned());
    let drift = selection.output.network.clock_drift;
    if drift.0 > 0 && selection.output.request.wants_policing() {
        sentences.push(format!(
            "The policed BAGs allow for a drift of {drift} in the sender and in the switch. At the stated BAG, a fast \
             sender would drain any account."
        ));
    }
    let share = mean_share(selection, |path| analysis.paths[path].delay.quantile(epsilon));
    if let Some(share) = share.filter(|_| analysis.method != Method::WorstCase) {
        let figure = if analysis.method == Method::Estimate { "estimate" } else { "delay" };
        let (epsilon, percent) = (number::epsilon(epsilon), number::percent(share, Round::Up));
        sentences
            .push(format!("On the average path, the {figure} at {epsilon} is {percent} of the worst case."));
        // Next to a requirement that fails, this would read as its remedy.
        let all_met = selection.output.analysis.requirements.iter().all(|it| !it.fails());
        if analysis.method == Method::Bound && share > LITTLE_GAIN && all_met && !analysis.ports.is_empty() {
            sentences.push(match analysis.phasing {
                Phasing::Any => format!(
                    "The gain is small, as phasing `any` lets all flows line up at their worst. {}",
                    other_phasings()
                ),
                _ => "The gain is small. It grows with the number of flows that must line up for the worst case, \
                      and with --epsilon."
                    .into(),
            });
        }
    }
    if let Some(share) = mean_share(selection, |path| selection.output.reached_on(path)) {
        sentences.push(format!(
            "The true worst case lies between the reached delay and its bound. On the average path, the reached \
             delay is {} of the bound.",
            number::percent(share, Round::Down)
        ));
    }
    sentences
}

/// Why some paths have no worst case although nothing on them is overloaded.
fn why_no_worst_case(selection: &Selection) -> Option<String> {
    let Selection { output, analysis, .. } = *selection;
    let has_process = output.network.flows.iter().any(|flow| matches!(flow.traffic, Traffic::Poisson { .. }));
    let lacks = |path: &PathResult| path.worst_case_us.is_none() && path.verdict != Verdict::Unbounded;
    let cause = if has_process {
        "Poisson traffic can bring any number of frames at once"
    } else {
        "the service in an M/M/1 queue can take any time"
    };
    selection.rows(Rows::Paths).iter().any(|&path| lacks(&analysis.paths[path])).then(|| {
        format!(
            "A worst case of `none` is no overload: {cause}, so long delays grow rare but have no maximum. No hard \
             deadline or buffer can be proven there. Give the flow an `epsilon` to make its deadline soft."
        )
    })
}

/// The queues taken together, if there are several.
fn queue_network(analysis: &Analysis) -> Vec<String> {
    let Some(whole) = analysis.queue_network.as_ref().filter(|_| analysis.queues.len() > 1) else {
        return Vec::new();
    };
    let label = |approximate: bool| if approximate { " (approximation)" } else { "" };
    let delay = number::time_bound(whole.mean_delay_us);
    let mut sentences =
        vec![format!("Mean network delay in the queues{}: {delay}.", label(whole.approximate))];
    // With many queues a joint state is too long to read, and JSON has it.
    if !whole.joint_occupancy.is_empty() && analysis.queues.len() <= 8 {
        let states = whole.joint_occupancy.iter().take(4).map(|state| {
            let probability = number::probability(state.probability, Round::Nearest);
            format!("P({}) = {probability}", state.counts.iter().format(","))
        });
        sentences.push(format!(
            "Likeliest joint occupancy of ({}), by the product form{}: {}.",
            analysis.queues.iter().map(|queue| &queue.name).format(", "),
            label(!whole.product_form),
            states.format(", ")
        ));
    }
    sentences
}
