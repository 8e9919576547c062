//! Works out formulas of plain arithmetic, to tell whether their stored values are up to date.

use super::stored::{Position, position};

/// Bounds the depth of the recursion.
const LONGEST: usize = 200;

/// The value of `formula`, if it has only numbers, cells, brackets and the four operations. `cell` gives
/// the number at a position, of the named sheet or else of the formula's own.
pub(super) fn value(formula: &str, cell: &dyn Fn(Option<&str>, Position) -> Option<f64>) -> Option<f64> {
    let rest = formula.trim_start_matches("of:").trim_start_matches('=');
    let mut parser = Parser { rest: Some(rest).filter(|rest| rest.len() <= LONGEST)?, cell };
    parser.sum().filter(|value| parser.rest.trim().is_empty() && value.is_finite())
}

struct Parser<'f> {
    rest: &'f str,
    cell: &'f dyn Fn(Option<&str>, Position) -> Option<f64>,
}

impl Parser<'_> {
    /// Takes the next character, if it is one of `marks`.
    fn take(&mut self, marks: &str) -> Option<char> {
        let mark = self.rest.trim_start().chars().next().filter(|&c| marks.contains(c))?;
        self.rest = &self.rest.trim_start()[1..];
        Some(mark)
    }

    fn sum(&mut self) -> Option<f64> {
        let mut sum = self.product()?;
        while let Some(sign) = self.take("+-") {
            sum += if sign == '+' { self.product()? } else { -self.product()? };
        }
        Some(sum)
    }

    fn product(&mut self) -> Option<f64> {
        let mut product = self.factor()?;
        while let Some(operation) = self.take("*/") {
            product = if operation == '*' { product * self.factor()? } else { product / self.factor()? };
        }
        Some(product)
    }

    fn factor(&mut self) -> Option<f64> {
        match self.take("-(") {
            Some('-') => return Some(-self.factor()?),
            Some(_) => return self.sum().filter(|_| self.take(")").is_some()),
            None => {}
        }
        let mut is_quoted = false;
        let end = self.rest.find(|c| {
            is_quoted ^= c == '\'';
            !is_quoted && "+-*/()".contains(c)
        });
        let (operand, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        // `Links!B2` is `[$Links.B2]` in an .ods file.
        let operand = operand.trim().trim_matches(['[', ']']);
        let (sheet, name) = operand.rsplit_once(['!', '.']).unwrap_or(("", operand));
        let sheet = Some(sheet.trim_matches(['$', '\''])).filter(|sheet| !sheet.is_empty());
        operand.parse().ok().or_else(|| (self.cell)(sheet, position(name)?))
    }
}
