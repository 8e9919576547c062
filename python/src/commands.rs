//! A function for each command. Each takes its flags as a dictionary, with every key present.

use std::ffi::OsString;
use std::path::PathBuf;

use pyo3::prelude::*;
use tailbound::markov::ndarray::Array2;
use tailbound::markov::{self, Clock, Problem, Shaping};
use tailbound::network::Phasing;
use tailbound::output::{
    AnalysisOutput, AnalysisRequest, BacklogOutput, BacklogRequest, CertificationOutput, CheckOutput,
    CheckRequest, ComparisonOutput, ComparisonRequest, ExplanationOutput, ExplanationRequest, MarkovOutput,
    MarkovRequest, MessageOutput, MessageRequest, SimulationOutput, SimulationRequest, SizingOutput,
    SizingRequest, TraceOutput, TraceRequest, TuningOutput,
};

use crate::network::Network;
use crate::output::Output;
use crate::work::{Caller, OrRaise, invalid, keyword, run};

type Listener<'py> = Option<Bound<'py, PyAny>>;

fn phasing(word: Option<String>) -> PyResult<Option<Phasing>> {
    word.map(|word| keyword("phasing", &word)).transpose()
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct AnalysisFlags {
    method: String,
    phasing: Option<String>,
    epsilon: Vec<f64>,
    flows: Vec<String>,
    estimate: bool,
    reached: bool,
    tails: bool,
    all_methods: bool,
    policing: bool,
}

impl AnalysisFlags {
    fn request(self) -> PyResult<AnalysisRequest> {
        let mut request = AnalysisRequest::default();
        (request.options.method, request.options.phasing) =
            (keyword("method", &self.method)?, phasing(self.phasing)?);
        (request.epsilon, request.flows) = (self.epsilon, self.flows);
        (request.reached, request.tails, request.all_methods) = (self.reached, self.tails, self.all_methods);
        request.estimate = self.estimate;
        request.policing = self.policing;
        Ok(request)
    }
}

#[pyfunction]
pub fn analyze(py: Python, network: Network, flags: AnalysisFlags, progress: Listener) -> PyResult<Output> {
    let request = flags.request()?;
    Caller::new(progress)
        .run(py, move |progress| AnalysisOutput::run(network.0, &request, progress).map(Output::new))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct ComparisonFlags {
    analysis: AnalysisFlags,
    laws: Vec<String>,
    of: String,
    gate: String,
}

#[pyfunction]
pub fn compare(
    py: Python,
    networks: Vec<(String, Network)>,
    flags: ComparisonFlags,
    progress: Listener,
) -> PyResult<Output> {
    let mut request = ComparisonRequest::default();
    request.analysis = flags.analysis.request()?;
    (request.of, request.gate) = (keyword("kind of law", &flags.of)?, keyword("gate", &flags.gate)?);
    flags.laws.iter().try_for_each(|law| request.add_law(law)).or_raise()?;
    let networks = networks.into_iter().map(|(label, network)| (label, network.0));
    Caller::new(progress)
        .run(py, move |progress| ComparisonOutput::run(networks, &request, progress).map(Output::new))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct SimulationFlags {
    frames: u64,
    seed: u64,
    phasing: Option<String>,
    epsilon: Vec<f64>,
    flows: Vec<String>,
    to: Option<String>,
    tails: bool,
    rare: bool,
    effort: f64,
    law: String,
    of: String,
}

#[pyfunction]
pub fn simulate(
    py: Python,
    network: Network,
    flags: SimulationFlags,
    progress: Listener,
) -> PyResult<Output> {
    let mut request = SimulationRequest::default();
    (request.frames, request.seed, request.phasing) = (flags.frames, flags.seed, phasing(flags.phasing)?);
    (request.epsilon, request.flows, request.to) = (flags.epsilon, flags.flows, flags.to);
    (request.tails, request.rare, request.effort) = (flags.tails, flags.rare, flags.effort);
    request.of = keyword("kind of law", &flags.of)?;
    request.set_law(&flags.law).or_raise()?;
    Caller::new(progress)
        .run(py, move |progress| SimulationOutput::run(network.0, &request, progress).map(Output::new))
}

#[pyfunction]
pub fn explain(
    py: Python,
    network: Network,
    flow: String,
    to: Option<String>,
    progress: Listener,
) -> PyResult<Output> {
    let mut request = ExplanationRequest::default();
    (request.flow, request.to) = (flow, to);
    Caller::new(progress)
        .run(py, move |progress| ExplanationOutput::run(network.0, &request, progress).map(Output::new))
}

#[pyfunction]
pub fn explain_message(
    py: Python,
    network: Network,
    wanted: (String, Option<String>, Option<String>),
    progress: Listener,
) -> PyResult<Output> {
    let mut request = MessageRequest::default();
    (request.message, request.to, request.flow) = wanted;
    Caller::new(progress)
        .run(py, move |progress| MessageOutput::run(network.0, &request, progress).map(Output::new))
}

#[pyfunction]
pub fn explain_port(
    py: Python,
    network: Network,
    node: String,
    to: Option<String>,
    progress: Listener,
) -> PyResult<Output> {
    let mut request = BacklogRequest::default();
    (request.port, request.to) = (node, to);
    Caller::new(progress)
        .run(py, move |progress| BacklogOutput::run(network.0, &request, progress).map(Output::new))
}

#[pyfunction]
pub fn check(py: Python, network: Network, strict: bool, arinc: bool) -> PyResult<Output> {
    let mut request = CheckRequest::default();
    (request.strict, request.no_arinc) = (strict, !arinc);
    run(py, move || CheckOutput::run(network.0, &request).map(Output::new))
}

#[pyfunction]
pub fn certify(py: Python, network: Network, progress: Listener) -> PyResult<Output> {
    Caller::new(progress).run(py, move |progress| {
        CertificationOutput::run(&network.0, &Default::default(), progress).map(Output::new)
    })
}

#[pyfunction]
pub fn size(
    py: Python,
    network: Network,
    epsilon: Vec<f64>,
    phasing: Option<String>,
    progress: Listener,
) -> PyResult<Output> {
    let mut request = SizingRequest::default();
    (request.epsilon, request.phasing) = (epsilon, self::phasing(phasing)?);
    Caller::new(progress)
        .run(py, move |progress| SizingOutput::run(&network.0, &request, progress).map(Output::new))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct TuningFlags {
    vary: Vec<String>,
    levels: Option<u64>,
    pin: Vec<String>,
    pin_stated: bool,
    seed: u64,
    budget: Option<usize>,
    method: String,
    phasing: Option<String>,
}

#[pyfunction]
pub fn tune(py: Python, network: Network, flags: TuningFlags, progress: Listener) -> PyResult<Output> {
    let vary = flags.vary.iter().map(|word| keyword("thing to vary", word));
    let mut options = tailbound::tune::Options::new(vary.collect::<PyResult<Vec<_>>>()?);
    let too_many =
        |levels| invalid(format!("there cannot be {levels} levels of priority\n  help: give 1 to 8"));
    options.levels =
        flags.levels.map(|levels| levels.try_into().map_err(|_| too_many(levels))).transpose()?;
    (options.pin, options.pin_stated) = (flags.pin, flags.pin_stated);
    (options.seed, options.budget) = (flags.seed, flags.budget);
    options.analysis.method = keyword("method", &flags.method)?;
    options.analysis.phasing = phasing(flags.phasing)?;
    Caller { progress, keeps_result: true }
        .run(py, move |progress| TuningOutput::run(network.0, &options, progress).map(Output::new))
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct TraceFlags {
    network: Option<Network>,
    flows: Vec<String>,
    time_unit: Option<String>,
    sequence: bool,
    walk: Option<(usize, usize)>,
    against: Option<Network>,
    at: Option<String>,
    transitions: bool,
}

#[pyfunction]
pub fn trace(py: Python, path: PathBuf, flags: TraceFlags) -> PyResult<Output> {
    let mut request = TraceRequest::default();
    (request.network, request.flows) = (flags.network.map(|network| (*network.0).clone()), flags.flows);
    (request.time_unit, request.sequence, request.walk) = (flags.time_unit, flags.sequence, flags.walk);
    (request.against, request.at) = (flags.against.map(|network| (*network.0).clone()), flags.at);
    request.transitions = flags.transitions;
    Caller::default().run(py, move |progress| TraceOutput::run(path, &request, progress).map(Output::new))
}

/// A Markov chain, a birth-death process, a queue or a Poisson process, for `markov` to solve.
#[pyclass(module = "tailbound", frozen, from_py_object)]
#[derive(Clone)]
pub struct Chain(Problem);

#[pymethods]
impl Chain {
    /// From a matrix of transition probabilities, or if `continuous` of rates a second.
    #[new]
    #[pyo3(signature = (matrix, *, states = None, continuous = false, name = "chain"))]
    fn new(
        matrix: Vec<Vec<f64>>,
        states: Option<Vec<String>>,
        continuous: bool,
        name: &str,
    ) -> PyResult<Self> {
        if matrix.iter().any(|row| row.len() != matrix.len()) {
            return Err(invalid(
                "the matrix is not square\n  help: give each row one entry for each state".into(),
            ));
        }
        let square = Array2::from_shape_fn((matrix.len(), matrix.len()), |(from, to)| matrix[from][to]);
        let names: Vec<_> = states.iter().flatten().map(String::as_str).collect();
        let clock = if continuous { Clock::Continuous } else { Clock::Discrete };
        Ok(Self(Problem::from_chain(
            name,
            markov::Chain::from_matrix(clock, &names, square.view()).or_raise()?,
        )))
    }

    /// Reads a file for `tailbound markov`.
    #[staticmethod]
    fn read(py: Python, path: PathBuf) -> PyResult<Self> {
        run(py, move || Problem::read(path).map(Self))
    }

    /// Reads the text of such a file.
    #[staticmethod]
    fn from_toml(py: Python, text: String) -> PyResult<Self> {
        run(py, move || Problem::parse(&text, "chain.toml").map(Self))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct MarkovFlags {
    at: Vec<String>,
    start: Option<String>,
    stationary: bool,
    delta: Option<f64>,
    shaped: Option<(f64, u64, u64)>,
    epsilon: Vec<f64>,
}

#[pyfunction(name = "markov")]
pub fn solve(py: Python, chain: Chain, flags: MarkovFlags) -> PyResult<Output> {
    let mut request = MarkovRequest::default();
    (request.at, request.start, request.epsilon) = (flags.at, flags.start, flags.epsilon);
    (request.stationary, request.delta) = (flags.stationary, flags.delta);
    request.shaped = flags.shaped.map(|settings| {
        let mut shaping = Shaping::default();
        (shaping.tolerance, shaping.max_steps, shaping.seed) = settings;
        shaping
    });
    run(py, move || MarkovOutput::run(chain.0, &request).map(Output::new))
}

/// Runs a command line, the program's name first, and gives its exit status.
#[pyfunction]
pub fn run_command(py: Python, arguments: Vec<OsString>) -> u8 {
    py.detach(|| tailbound::cli::run(arguments))
}
