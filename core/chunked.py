"""Request bodies that come in chunks, with no stated length. Django would read them as empty."""

from collections.abc import Iterable
from tempfile import SpooledTemporaryFile
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from django.conf import settings

_BLOCK_BYTES = 2**20


def with_stated_length(application: WSGIApplication) -> WSGIApplication:
    """Gunicorn passes such a body on as it comes; waitress states its length itself."""

    def measuring(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        is_chunked = "chunked" in environ.get("HTTP_TRANSFER_ENCODING", "").lower()
        if not is_chunked or environ.get("CONTENT_LENGTH"):
            return application(environ, start_response)
        with SpooledTemporaryFile(_BLOCK_BYTES) as body:
            # Just past the limit is enough for the site to refuse it.
            while body.tell() <= settings.MAX_REQUEST_BYTES and (
                block := environ["wsgi.input"].read(_BLOCK_BYTES)
            ):
                body.write(block)
            environ.update({"CONTENT_LENGTH": str(body.tell()), "wsgi.input": body})
            body.seek(0)
            return application(environ, start_response)

    return measuring
