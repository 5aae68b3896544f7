"""rbsbm app"""

from argparse import Namespace

from streamlit.web import cli

from rbsbm.resources import bundled


def main(options: Namespace) -> None:
    # In this process, so that a signal to it stops the server.
    cli.main(["run", str(bundled("dashboard") / "app.py"), *options.streamlit], prog_name="streamlit")
