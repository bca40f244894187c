"""How large a table may be. Each is checked before the work that it bounds."""

from core.engine.errors import InputError
from core.engine.text import gettext as _

MEGABYTE = 1024 * 1024

MAX_UPLOAD_BYTES = 32 * MEGABYTE
MAX_UNPACKED_BYTES = 160 * MEGABYTE
MAX_UNPACKING_BYTES = 512 * MEGABYTE
MAX_UNPACKING_SECONDS = 120
MAX_ROWS = 250_000
MAX_COLUMNS = 256
MAX_SHEETS = 64
# Rows that are not empty and may stand above the column names.
MAX_TITLE_ROWS = 40
# A spreadsheet's own height: empty rows cost time too.
MAX_LINES = 1_048_576


def check_upload_size(size: int) -> None:
    if size > MAX_UPLOAD_BYTES:
        raise InputError(
            "file",
            _("The file is larger than the limit of %(limit)d MB. Split it into several files.")
            % {"limit": MAX_UPLOAD_BYTES // MEGABYTE},
        )


def too_many_rows() -> InputError:
    return InputError(
        "file",
        _("The file has more than the limit of %(limit)s rows. Split it into several files.")
        % {"limit": f"{MAX_ROWS:,}"},
    )
