"""`wavebreak outlook`."""

import json
from datetime import datetime
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from model.errors import InputError
from wavebreak.cli.data import (
    AnswerOption,
    ColumnOption,
    DayFirstOption,
    SheetOption,
    answers_of,
    asked,
)
from wavebreak.cli.fit_history import fields_in
from wavebreak.cli.shared import (
    DiseaseOption,
    FigureOption,
    JsonOption,
    PackOption,
    date_option,
    open_pack,
    print_table,
    read_file,
    write_file,
)
from wavebreak.files import refuse_unused_answers

if TYPE_CHECKING:
    from model.outlook.outlook import Outlook

_WATCHED = 10


def outlook(
    file: Annotated[
        Path | None,
        typer.Argument(help="A CSV, TSV or Excel file of counts. With none, a simulated example."),
    ] = None,
    disease: DiseaseOption = None,
    figure: FigureOption = None,
    as_of: Annotated[datetime | None, date_option("--as-of", "Use nothing later.")] = None,
    any_areas: Annotated[
        bool, typer.Option("--any-areas", help="Take the file's own areas, with no pack.")
    ] = False,
    measure: Annotated[
        str | None,
        typer.Option(metavar="NAME", help="What R rests on: cases, admissions, deaths..."),
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="FILE.csv", help="Write the forecasts for a hub.")
    ] = None,
    target: Annotated[
        str | None, typer.Option(metavar="NAME", help="The hub's name for the main measure.")
    ] = None,
    as_json: JsonOption = False,
    pack: PackOption = None,
    sheet: SheetOption = None,
    column: ColumnOption = None,
    day_first: DayFirstOption = None,
    answer: AnswerOption = None,
) -> None:
    """Say where an outbreak is growing, and forecast its next four weeks."""
    from data.reading import MAX_BYTES
    from data.reading.observations import OpenQuestions, read_observations
    from model.outlook.outlook import make_outlook
    from service.presentation.outlook_answers import hub_csv, outlook_answer
    from wavebreak.outlooks import chosen_disease, simulated_outlook

    if figure and not disease:
        raise InputError("name the disease whose figures these replace, with --disease", "--figure")
    if any_areas and pack:
        raise InputError("give --any-areas or --pack, not both")
    if out and out.suffix.lower() != ".csv":
        raise InputError(f"--out writes CSV, so give a name that ends in .csv, not {out.name}")
    if file and out and out.exists() and file.exists() and out.samefile(file):
        raise InputError(f"--out would replace the counts in {file.name}. Give another name")
    if target and not out:
        raise InputError("--target names a column's value in the file of --out, so give that too")
    named, answers = answers_of(sheet, column, day_first, answer)
    if file is None:
        if disease or as_of or any_areas or measure or answers:
            raise InputError(
                "give a file of counts. The example takes only --pack, --out and --json"
            )
        found = simulated_outlook(pack)
    else:
        edited = None if disease is None else fields_in(figure, "--figure") | {"preset": disease}
        choice, content = chosen_disease(edited), read_file(file, MAX_BYTES)
        regions = None if any_areas else open_pack(pack)
        try:
            read = read_observations(
                content, file.name, regions, answers, as_of and as_of.date(), measure
            )
        except OpenQuestions as open_questions:
            raise InputError("\n".join(map(asked, open_questions.questions))) from None
        refuse_unused_answers(named, read, file.name)
        found = make_outlook(read.observations, choice, measure)
    if out:
        write_file(out, hub_csv(found, target))
    if as_json:
        print(
            json.dumps(outlook_answer(found), allow_nan=False)
        )  # Indented, it is five times the size.
    else:
        _print(found, out)


def _print(found: "Outlook", out: Path | None) -> None:
    from service.presentation.outlook_tables import beds_table, forecasts_table
    from service.presentation.outlook_warnings import outlook_warnings
    from service.presentation.outlook_words import (
        headline,
        r_sentence,
        record_sentence,
        watch_lines,
    )

    print(headline(found), "", r_sentence(found), sep="\n")
    forecasts, beside = forecasts_table(found)
    if None in found.main.forecast.withheld:
        beside.append(record_sentence(found, found.main))
    for table, sentences in (forecasts, beside), beds_table(found):
        if table.rows:
            print()
            print_table(table.header, table.rows)
        if sentences:
            print("", *sentences, sep="\n")
    if watched := watch_lines(found):
        print()
        rows = ((f"{n}", each.name, each.reason) for n, each in enumerate(watched[:_WATCHED], 1))
        print_table(("", "To watch", "Why"), rows)
        if len(watched) > _WATCHED:
            print(f"And {len(watched) - _WATCHED} more, which --json lists.")
    print()
    for warning in outlook_warnings(found):
        print(f"Warning: {warning.text}")
    if out:
        has_rows = any(None in each.forecast.withheld for each in found.forecasts)
        print(f"Wrote {out}" + ("." if has_rows else ", which has only its headings."))
