//! Workbooks in any format, as grids of the cells that their sheets show.

mod format;
mod formula;
mod shown;
mod stored;

pub(super) use self::shown::grids;
pub(super) use self::stored::is_workbook;
