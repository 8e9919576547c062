//! The results of any command.

use std::any::Any;
use std::path::PathBuf;
use std::sync::Arc;

use pyo3::exceptions::PyTypeError;
use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tailbound::analysis::{Analysis, Requirement, Subject};
use tailbound::network::Side;
use tailbound::output::{
    self, AnalysisOutput, CertificationOutput, ComparisonOutput, Plot, SimulationOutput, TraceOutput,
    TuningOutput,
};

use crate::indexed::Component;
use crate::network::Network;
use crate::work::{Caller, invalid, keyword, pairs, run};

trait Results: output::Output + Any + Send + Sync {}

impl<T: output::Output + Any + Send + Sync> Results for T {}

/// The methods after `save` each belong to the results of one or two commands.
#[pyclass(module = "tailbound._native", frozen)]
pub struct Output(Arc<dyn Results>);

/// A path's flow and destination, or a port's two ends, and the network. What is `None` matches anything.
type Wanted = (String, Option<String>, Option<String>);

fn on(side: Option<Side>) -> Option<String> {
    side.map(|side| format!("{side:?}"))
}

/// The one of `rows` that is `wanted`.
fn find<'a, T>(
    what: &str,
    rows: &'a [T],
    wanted: &Wanted,
    names: fn(&T) -> (&String, &String, Option<Side>),
) -> PyResult<&'a T> {
    let (from, to, network) = wanted;
    let is_wanted = |row: &&T| {
        let (start, end, side) = names(row);
        start == from && to.as_ref().is_none_or(|to| to == end) && (network.is_none() || *network == on(side))
    };
    let place = |row: &T| {
        let (_, end, side) = names(row);
        format!("`{end}`{}", on(side).map(|side| format!(" on {side}")).unwrap_or_default())
    };
    let of_start: Vec<_> = rows.iter().filter(|row| names(row).0 == from).map(place).collect();
    match rows.iter().filter(is_wanted).collect::<Vec<_>>()[..] {
        [row] => Ok(row),
        _ if of_start.is_empty() => Err(invalid(format!("these results have no {what} of `{from}`"))),
        _ => Err(invalid(format!("name one {what} of `{from}`: {}", of_start.join(", ")))),
    }
}

fn named(plot: Plot) -> (String, String) {
    (plot.name, plot.svg)
}

impl Output {
    pub fn new(results: impl output::Output + Send + Sync + 'static) -> Self {
        Self(Arc::new(results))
    }

    fn of<T: Any + Send + Sync>(&self) -> PyResult<Arc<T>> {
        let results: Arc<dyn Any + Send + Sync> = self.0.clone();
        results.downcast().map_err(|_| PyTypeError::new_err("these are the results of another command"))
    }
}

#[pymethods]
impl Output {
    fn text(&self, py: Python, format: &str) -> PyResult<String> {
        let (results, format) = (self.0.clone(), keyword("format", format)?);
        run(py, move || Ok(results.text(format)))
    }

    fn passed(&self) -> bool {
        self.0.passed()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings()
    }

    fn plots(&self, py: Python) -> PyResult<Vec<(String, String)>> {
        let results = self.0.clone();
        run(py, move || Ok(results.plots()?.into_iter().map(named).collect()))
    }

    fn save(&self, py: Python, directory: PathBuf) -> PyResult<Vec<String>> {
        let results = self.0.clone();
        run(py, move || results.save(&directory))
    }

    fn path_tail<'py>(&self, py: Python<'py>, wanted: Wanted) -> PyResult<Bound<'py, PyAny>> {
        if let Ok(results) = self.of::<SimulationOutput>() {
            let paths = &results.simulation().paths;
            return pairs(
                py,
                &find("path", paths, &wanted, |it| (&it.flow, &it.destination, it.network))?.delay.tail(),
            );
        }
        let results = self.of::<AnalysisOutput>()?;
        pairs(
            py,
            find("path", &results.analysis().paths, &wanted, |it| (&it.flow, &it.destination, None))?
                .delay
                .steps(),
        )
    }

    fn port_tail<'py>(&self, py: Python<'py>, wanted: Wanted, backlog: bool) -> PyResult<Bound<'py, PyAny>> {
        if let Ok(results) = self.of::<SimulationOutput>() {
            let port =
                find("port", &results.simulation().ports, &wanted, |it| (&it.node, &it.to, it.network))?;
            return pairs(py, &if backlog { &port.backlog } else { &port.delay }.tail());
        }
        let results = self.of::<AnalysisOutput>()?;
        let port = find("port", &results.analysis().ports, &wanted, |it| (&it.node, &it.to, it.network))?;
        pairs(py, if backlog { &port.backlog } else { &port.delay }.steps())
    }

    fn path_estimate<'py>(&self, py: Python<'py>, wanted: Wanted) -> PyResult<Option<Bound<'py, PyAny>>> {
        let results = self.of::<AnalysisOutput>()?;
        let path = find("path", &results.analysis().paths, &wanted, |it| (&it.flow, &it.destination, None))?;
        path.estimate.as_ref().map(|estimate| pairs(py, estimate.tail.steps())).transpose()
    }

    fn port_estimate<'py>(
        &self,
        py: Python<'py>,
        wanted: Wanted,
        backlog: bool,
    ) -> PyResult<Option<Bound<'py, PyAny>>> {
        let results = self.of::<AnalysisOutput>()?;
        let port = find("port", &results.analysis().ports, &wanted, |it| (&it.node, &it.to, it.network))?;
        let estimate = if backlog { &port.estimate_backlog } else { &port.estimate };
        estimate.as_ref().map(|estimate| pairs(py, estimate.tail.steps())).transpose()
    }

    fn component(&self, wanted: Wanted) -> PyResult<Component> {
        let results = self.of::<AnalysisOutput>()?;
        let port = find("port", &results.analysis().ports, &wanted, |it| (&it.node, &it.to, it.network))?;
        let component = port.component.as_ref().or(port.estimate_component.as_ref());
        component.cloned().map(Component).ok_or_else(|| {
            invalid("the port has no component: only the method `pc` and the estimate give one".into())
        })
    }

    fn delay_plot(&self, py: Python, wanted: Wanted) -> PyResult<(String, String)> {
        let results = self.of::<AnalysisOutput>()?;
        let path = find("path", &results.analysis().paths, &wanted, |it| (&it.flow, &it.destination, None))?;
        let to = path.destination.clone();
        run(py, move || results.delay_plot(&wanted.0, &to).map(named))
    }

    fn backlog_plot(&self, py: Python, node: String, to: String) -> PyResult<(String, String)> {
        let results = self.of::<AnalysisOutput>()?;
        run(py, move || results.backlog_plot(&node, &to).map(named))
    }

    fn topology_plot(&self, py: Python) -> PyResult<(String, String)> {
        let results = self.of::<AnalysisOutput>()?;
        run(py, move || Ok(named(results.topology_plot())))
    }

    fn report(&self, py: Python) -> PyResult<String> {
        let results = self.of::<AnalysisOutput>()?;
        run(py, move || Ok(results.report()))
    }

    fn workbook<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        let results = self.of::<AnalysisOutput>()?;
        Ok(PyBytes::new(py, &run(py, move || results.workbook())?))
    }

    /// The remedies for the requirement of this kind and place, as JSON and as text.
    fn remedies(
        &self,
        py: Python,
        kind: &str,
        wanted: Wanted,
        progress: Option<Bound<PyAny>>,
    ) -> PyResult<(String, String)> {
        let results = self.of::<AnalysisOutput>()?;
        let analysis = results.analysis();
        let is_wanted = |requirement: &&Requirement| {
            let Analysis { paths, ports, messages, policing, .. } = analysis;
            // What tells two rows of one name apart: the network, or the flow of a message.
            let (from, to, apart) = match (requirement.kind.subject(), requirement.index) {
                (Subject::Port, row) => (&ports[row].node, &ports[row].to, on(ports[row].network)),
                (Subject::Message, row) => {
                    (&messages[row].name, &messages[row].destination, Some(messages[row].flow.clone()))
                }
                (Subject::Policing, row) => {
                    (&policing[row].switch, &policing[row].flow, on(policing[row].network))
                }
                (_, row) => (&paths[row].flow, &paths[row].destination, None),
            };
            (from, Some(to), apart) == (&wanted.0, wanted.1.as_ref(), wanted.2.clone())
                && serde_json::json!(requirement.kind) == kind
        };
        let requirement = analysis.requirements.iter().find(is_wanted);
        let requirement =
            *requirement.ok_or_else(|| invalid("this is no requirement of the analysis".into()))?;
        Caller::new(progress).run(py, move |progress| {
            let found =
                tailbound::tune::remedies(results.network(), results.analysis(), &requirement, progress)?;
            Ok((serde_json::json!(found).to_string(), found.to_string()))
        })
    }

    fn certificate(&self) -> PyResult<Option<String>> {
        Ok(self.of::<CertificationOutput>()?.certification().certificate.clone())
    }

    fn policing(&self) -> PyResult<String> {
        Ok(serde_json::json!(self.of::<AnalysisOutput>()?.analysis().policing).to_string())
    }

    fn tuned_toml(&self) -> PyResult<String> {
        Ok(self.of::<TuningOutput>()?.tuning().to_toml())
    }

    fn variants(&self) -> PyResult<Vec<(String, Self)>> {
        let results = self.of::<ComparisonOutput>()?;
        Ok(results
            .variants()
            .iter()
            .map(|variant| (variant.label().into(), Self::new(variant.clone())))
            .collect())
    }

    fn save_trace(&self, py: Python, file: PathBuf) -> PyResult<()> {
        let results = self.of::<SimulationOutput>()?;
        run(py, move || results.save_trace(&file))
    }

    fn laws(&self) -> PyResult<String> {
        Ok(self.of::<TraceOutput>()?.laws())
    }

    fn network(&self) -> PyResult<Option<Network>> {
        if let Ok(results) = self.of::<TuningOutput>() {
            return Ok(Some(results.tuning().network.clone().into()));
        }
        Ok(self.of::<TraceOutput>()?.network().cloned().map(Network::from))
    }
}
