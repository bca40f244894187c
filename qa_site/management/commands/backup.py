import os
from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError

from qa_site.backup.archive import is_backup, write_backup
from qa_site.backup.folder import back_up_into


class Command(BaseCommand):
    help = "Write the database, keys and files to one archive. The site may keep running."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument(
            "target", help="a file; or a folder for a dated file, which a final / makes if missing"
        )

    def handle(self, *args: Any, target: str | Path, **options: Any) -> None:
        path = Path(target)
        means_folder = path.is_dir() or str(target).endswith(("/", os.sep, "/."))
        if means_folder and path.is_file():
            raise CommandError(f"{path} is a file, not a folder. Move it away, or name another.")
        replaces = path.is_file() and path.stat().st_size > 0
        if replaces and not is_backup(path):
            raise CommandError(f"{path} is not a backup, and would be lost. Name another file.")
        try:
            if means_folder:
                path = back_up_into(path)
            else:
                write_backup(path)
        except OSError as error:
            raise CommandError(f"Cannot write {path}: {error.strerror}.") from error
        self.stdout.write(f"Wrote {path}. It holds the site's keys: keep it private.")
        if replaces:
            self.stdout.write("It replaced an earlier backup. Name a folder to keep each one.")
