//! Exact numbers, between Python's `Fraction` and the library's `Number`.

use pyo3::prelude::*;
use pyo3::types::PyFloat;
use tailbound::curve::Number;

use crate::work::invalid;

/// Comes from any real number, and goes as a `Fraction` or an infinite `float`.
pub struct Exact(pub Number);

/// An integer of any size.
fn whole(integer: &Bound<PyAny>) -> PyResult<Number> {
    let text = integer.str()?.to_string();
    let digits = text.bytes().filter(u8::is_ascii_digit).map(|digit| Number::from(i32::from(digit - b'0')));
    let size = digits.fold(Number::ZERO, |sum, digit| sum * Number::from(10) + digit);
    Ok(if text.starts_with('-') { -size } else { size })
}

impl FromPyObject<'_, '_> for Exact {
    type Error = PyErr;

    fn extract(value: Borrowed<PyAny>) -> PyResult<Self> {
        let fraction = match value.hasattr("denominator")? {
            true => value.to_owned(),
            false => match value.extract::<f64>()? {
                f64::INFINITY => return Ok(Self(Number::INFINITY)),
                f64::NEG_INFINITY => return Ok(Self(Number::NEG_INFINITY)),
                float if float.is_nan() => return Err(invalid("nan is not a number".into())),
                // By its shortest decimal form, so that 0.1 is a tenth.
                float => value.py().import("fractions")?.call_method1("Fraction", (format!("{float:e}"),))?,
            },
        };
        Ok(Self(whole(&fraction.getattr("numerator")?)? / whole(&fraction.getattr("denominator")?)?))
    }
}

impl<'py> IntoPyObject<'py> for Exact {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, py: Python<'py>) -> PyResult<Self::Output> {
        match self.0.is_finite() {
            true => py.import("fractions")?.call_method1("Fraction", (self.0.to_string(),)),
            false => Ok(PyFloat::new(py, self.0.to_f64()).into_any()),
        }
    }
}
