"""A report as HTML: one file that works offline and prints on A4."""

from dataclasses import replace

from jinja2 import Environment, PackageLoader, StrictUndefined

from .page import Report, data_address
from .tables import Number, Status, Table


def html_of(report: Report) -> str:
    """Fill in the template."""
    environment = Environment(
        loader=PackageLoader("wedgekit.report"),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=report.without_folders,
    )

    def as_csv(table: Table) -> str:
        rows = [[report.without_folders(item) for item in row] for row in table.rows] if report.folders else table.rows
        return data_address(replace(table, rows=rows).csv(), "text/csv;charset=utf-8")

    environment.filters["csv"] = as_csv
    environment.tests["numeric"] = lambda item: isinstance(item, Number)
    environment.tests["status"] = lambda item: isinstance(item, Status)
    return environment.get_template("report.html").render(report=report, sheet=report.sheet)
