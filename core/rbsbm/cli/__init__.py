"""The `rbsbm` command. Each subcommand's module is imported only when it runs."""

import io
import sys
from collections.abc import Sequence
from importlib import import_module

from rbsbm.cli.parser import parse
from rbsbm.errors import InputError

BAD_INPUT = 2
INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> int:
    options = parse(sys.argv[1:] if arguments is None else arguments)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # names that the terminal's encoding lacks
    try:
        import_module(f"rbsbm.cli.commands.{options.command}").main(options)
    except InputError as error:
        print(f"rbsbm {options.command}: {error}", file=sys.stderr)
        return BAD_INPUT
    except KeyboardInterrupt:
        print(f"rbsbm {options.command}: stopped.", file=sys.stderr)
        return INTERRUPTED
    return 0
