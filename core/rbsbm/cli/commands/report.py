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
    write_atomically(options.out, report_html(load_run(options.run)).encode())
    say(f"Wrote {options.out}")
