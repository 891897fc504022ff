"""`suntilt batch`."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import click

from suntilt._cli import output
from suntilt._cli.plan_options import plan_options

_INTERRUPTED = 130  # as a shell reports Ctrl-C


@click.command()
@click.argument("sites", metavar="SITES.csv", type=click.Path(path_type=Path))
@click.option(
    "--out",
    metavar="RESULTS.csv",
    type=click.Path(path_type=Path),
    help="Where to save the results, as .csv or .xlsx. The default is SITES-results.csv.",
)
@click.option(
    "--cards",
    metavar="FOLDER",
    type=click.Path(path_type=Path),
    help="Save a card to print and calendar reminders for each site in this folder.",
)
@click.option(
    "--jobs", metavar="N", type=click.IntRange(1), help="How many processor cores to use."
)
@plan_options
@output.json_option
@click.pass_context
def batch(
    context: click.Context,
    /,
    sites: Path,
    out: Path | None,
    cards: Path | None,
    jobs: int | None,
    overrides: dict[str, object],
    as_json: bool,
) -> None:
    """Plan every site in a table.

    The table is a CSV or .xlsx file with a row for each site. Its columns may be name, place,
    weather, latitude, longitude, mount (a mount file), or any other setting, such as schedule,
    azimuth or kwp. Flags fill the empty cells. Your own columns are copied to the results.

    If a row is bad, the others are still planned, and the exit status is 1. After Ctrl-C, run the
    same command again to go on from where it stopped.

    \b
    Examples:
      suntilt batch sites.csv --schedule 2
      suntilt batch jobs.xlsx --out results.xlsx --cards cards
    """
    from suntilt._batch.run import Batch

    out = out or sites.parent / f"{sites.stem}-results.csv"
    work = Batch(sites, out, overrides, cards)
    total = len(work.sites)
    for remark in work.remarks:
        output.note(remark)
    try:
        with _progress_bar(total) as on_progress:
            work.run(jobs, on_progress)
    except KeyboardInterrupt:
        kept = f", which are saved in {out}" if work.finished else ""
        output.note(f"Stopped after {work.finished} of {total} sites{kept}. Run it again to go on.")
        context.exit(_INTERRUPTED)

    results = work.results
    if as_json:
        output.document(results)
    else:
        _show(results, [site.label for site in work.sites])
    failed = [row for row in results if row["status"] != "ok"]
    for row in failed:
        output.note(f"Error: line {row['line']}: {row['message']}")
    if estimated := sum(bool(row["clear_sky"]) for row in results):
        output.warn(
            f"{estimated} of the plans have no weather file, so they assume a clear sky and "
            "overstate the gain. They are marked in the column clear_sky."
        )
    if noted := sum(bool(row["message"]) for row in results) - len(failed):
        output.warn(f"The message column has a note on {noted} of the plans.")
    resumed = f" ({work.resumed} in an earlier run)" if work.resumed else ""
    output.note(f"Planned {total - len(failed)} of {total} sites{resumed}. Saved as {out}.")
    context.exit(1 if failed else 0)


@contextmanager
def _progress_bar(total: int) -> Iterator[Callable[[int], None]]:
    from rich.console import Console
    from rich.progress import MofNCompleteColumn, Progress

    console = Console(stderr=True)
    if not console.is_terminal:  # in older versions of rich, a disabled bar prints an empty line
        yield lambda done: None
        return
    columns = (*Progress.get_default_columns(), MofNCompleteColumn())
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task("Planning", total=total)
        yield lambda done: bar.update(task, completed=done)


def _show(results: list[dict[str, Any]], labels: list[str]) -> None:
    def figures(row: dict[str, Any]) -> tuple[str, ...]:
        if row["status"] != "ok":
            return "", "", "", row["status"]
        periods = row["schedule"].removeprefix("dates:").split(",")
        plan = " ".join(periods) if len(periods) <= 4 else f"{len(periods)} periods"
        plan += " (clear sky)" * row["clear_sky"]
        gain = f"{row['gain_percent']:+.1f}%"
        return f"{row['fixed_tilt']:g}°", f"{row['annual_kwh_m2']:.1f}", gain, plan

    rows = (
        (row["line"], (row["name"] or label)[:40], *figures(row))
        for row, label in zip(results, labels, strict=True)
    )
    output.table(("Line", "Site", "Fixed", "kWh/m²", "Gain", "Plan"), rows, "><>>>")
