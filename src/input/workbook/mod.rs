//! Workbooks in any format, as grids of the cells that their sheets show.

mod format;
mod formula;
mod shown;
mod stored;
mod write;
pub(crate) mod xlsx;

pub(super) use self::shown::grids;
pub(super) use self::stored::is_workbook;
