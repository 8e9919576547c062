//! Networks, which cross as the JSON of their tables.

use std::path::PathBuf;
use std::sync::Arc;

use pyo3::prelude::*;
use pyo3::types::PyBytes;
use tailbound::input::{self, ReadOptions};
use tailbound::network::{self, Recipe};

use crate::work::{OrRaise, invalid, keyword, run};

#[pyclass(module = "tailbound._native", frozen, from_py_object)]
#[derive(Clone)]
pub struct Network(pub Arc<network::Network>);

impl From<network::Network> for Network {
    fn from(network: network::Network) -> Self {
        Self(network.into())
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct RecipeFlags {
    flows: usize,
    switches: Option<usize>,
    end_systems: Option<usize>,
    seed: u64,
    phasing: String,
    offsets: bool,
    redundant: bool,
    priorities: u64,
}

#[pymethods]
impl Network {
    #[staticmethod]
    fn read(py: Python, path: PathBuf, ignore_columns: Vec<String>) -> PyResult<Self> {
        let mut options = ReadOptions::default();
        options.ignore_columns = ignore_columns;
        run(py, move || input::read_network_with(path, &options).map(Self::from))
    }

    #[staticmethod]
    fn from_toml(py: Python, text: String, file: String) -> PyResult<Self> {
        run(py, move || input::parse_network(&text, &file).map(Self::from))
    }

    #[staticmethod]
    fn from_json(py: Python, text: &str) -> PyResult<Self> {
        let tables = serde_json::from_str(text)
            .map_err(|cause| invalid(format!("these are no tables of a network: {cause}")))?;
        run(py, move || input::network_from_json(&tables).map(Self::from))
    }

    #[staticmethod]
    fn generate(py: Python, flags: RecipeFlags) -> PyResult<Self> {
        let mut recipe = Recipe::new(flags.flows);
        (recipe.switches, recipe.end_systems) = (flags.switches, flags.end_systems);
        (recipe.seed, recipe.phasing) = (flags.seed, keyword("phasing", &flags.phasing)?);
        (recipe.offsets, recipe.redundant) = (flags.offsets, flags.redundant);
        recipe.priorities = flags.priorities.try_into().unwrap_or(u8::MAX);
        run(py, move || recipe.generate().map(Self::from))
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn warnings(&self) -> Vec<String> {
        self.0.warnings().to_vec()
    }

    fn not_understood(&self) -> Vec<String> {
        self.0.not_understood().to_vec()
    }

    fn to_json(&self, py: Python) -> String {
        py.detach(|| serde_json::to_string(&self.0.to_spec()).expect("a network's keys are text"))
    }

    fn to_toml(&self, py: Python) -> String {
        py.detach(|| self.0.to_toml())
    }

    fn to_workbook<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        Ok(PyBytes::new(py, &py.detach(|| self.0.to_workbook()).or_raise()?))
    }
}
