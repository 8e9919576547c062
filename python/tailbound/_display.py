"""Tables and plots, which show in a notebook."""

import html
import os
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas

File = str | os.PathLike[str]

_SHOWN_ROWS = 20


class Table(list[dict[str, Any]]):
    """A list of rows, each a dictionary, which `pandas.DataFrame` takes as it is.

    A figure that comes once for each probability has a column for each, such as `delay_us@1e-9`. A bound that does
    not exist is `math.inf`, and what is not stated or not known is `None`.
    """

    @property
    def columns(self) -> list[str]:
        """The keys of all the rows."""
        return list(dict.fromkeys(key for row in self for key in row))

    def to_pandas(self) -> "pandas.DataFrame":
        """The table as a frame. It needs pandas."""
        import pandas

        return pandas.DataFrame(self)

    def _repr_html_(self) -> str:
        def line(tag: str, cells: list[Any]) -> str:
            texts = (html.escape("" if cell is None else str(cell)) for cell in cells)
            return "<tr>" + "".join(f"<{tag}>{text}</{tag}>" for text in texts) + "</tr>"

        columns = self.columns
        rows = "".join(line("td", [row.get(column) for column in columns]) for row in self[:_SHOWN_ROWS])
        rest = f"<p>The first {_SHOWN_ROWS} of {len(self)} rows.</p>" * (len(self) > _SHOWN_ROWS)
        return f"<table>{line('th', columns)}{rows}</table>{rest}"


@dataclass(frozen=True)
class Plot:
    """One picture."""

    name: str
    """The name of its file in an output directory."""
    svg: str = field(repr=False)
    """The SVG document."""

    def save(self, file: File) -> None:
        """Write the SVG document."""
        Path(file).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg
