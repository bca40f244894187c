"""The `proofhouse` command. `./run` and `manage.py` lead here too."""

import gc
import os
import sys
from argparse import ArgumentParser
from collections.abc import Sequence
from importlib import import_module


def main(argv: Sequence[str] | None = None) -> None:
    arguments = list(sys.argv[1:] if argv is None else argv)
    parser = ArgumentParser(prog="proofhouse", description="Reliability acceptance testing.")
    parser.add_argument(
        "command",
        choices=_COMMANDS,
        help="serve the site; run a management command; recompute an evidence bundle's verdict",
    )
    _COMMANDS[parser.parse_args(arguments[:1]).command](arguments[1:])


def manage(arguments: Sequence[str]) -> None:
    from django.core.exceptions import ImproperlyConfigured
    from django.core.management import execute_from_command_line

    from qa_site.data_folder import demo_folder_for

    if demo := demo_folder_for(arguments):
        os.environ["PROOFHOUSE_DATA"] = str(demo)
        if arguments[0] != "serve":
            print(f"Using the demo that is running on {demo}.", file=sys.stderr)
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "qa_site.settings")
    # Workers run side by side; threads inside NumPy would only compete with them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    # At its default of 700, the garbage collector takes a fifth of the time to start.
    gc.set_threshold(20_000)
    try:
        import_module(os.environ["DJANGO_SETTINGS_MODULE"])
    except ImproperlyConfigured as error:
        sys.exit(str(error))
    execute_from_command_line(["proofhouse manage", *arguments])


def serve(arguments: Sequence[str]) -> None:
    manage(["serve", *arguments])


def recompute(arguments: Sequence[str]) -> None:
    from inspection import evidence

    sys.exit(evidence.main(list(arguments)))


_COMMANDS = {"serve": serve, "manage": manage, "recompute": recompute}
