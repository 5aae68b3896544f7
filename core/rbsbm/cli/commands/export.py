"""rbsbm export"""

from argparse import Namespace

from rbsbm.cli.terminal import say
from rbsbm.export.formats import export_run
from rbsbm.export.saved import load_run


def main(options: Namespace) -> None:
    export_run(load_run(options.run), options.out, layout=options.layout, colour=options.colour)
    say(f"Wrote {options.out}")
