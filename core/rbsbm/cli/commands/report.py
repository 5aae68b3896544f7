"""rbsbm report"""

from argparse import Namespace

from rbsbm.cli.terminal import say
from rbsbm.errors import InputError
from rbsbm.export.files import write_atomically
from rbsbm.export.report import report_html
from rbsbm.export.saved import load_run


def main(options: Namespace) -> None:
    if options.out.suffix.lower() not in (".html", ".htm"):
        raise InputError(f"{options.out}: a report is a web page. End the name in .html.")
    run, notes = load_run(options.run), {}
    for number, equals, text in (note.partition("=") for note in options.note):
        if not (equals and number.isdecimal() and 1 <= int(number) <= run.k):
            raise InputError(f"--note {number}: write N=TEXT, where N is a community from 1 to {run.k}.")
        notes[int(number) - 1] = text
    chosen = {name: getattr(options, name) for name in ("title", "sections", "layout", "colour")}
    write_atomically(options.out, report_html(run, notes=notes, **chosen).encode())
    say(f"Wrote {options.out}")
