"""Checking a PDF's signature, without Django and without the network."""

from dataclasses import dataclass
from io import BytesIO

from core.pdf.threads import in_own_thread


@dataclass(frozen=True)
class Signature:
    sound: bool
    """It is intact, and its key and certificate are ones that PDF viewers accept."""
    signer: str
    fingerprint: str
    """SHA-256 of the certificate. Whether to trust that certificate is for the caller to say."""
    intact: bool = False
    """The signature is right for the file, and covers every byte of it."""


def examine(content: bytes) -> Signature:
    """Check the signature of a PDF that `signing.sign` made, as of the time of signing."""
    # pyHanko takes 20 MB, so it waits for its first use.
    from pyhanko.pdf_utils.reader import PdfFileReader
    from pyhanko.sign import validation
    from pyhanko.sign.validation.settings import KeyUsageConstraints
    from pyhanko_certvalidator import ValidationContext

    signature = PdfFileReader(BytesIO(content)).embedded_signatures[0]
    certificate = signature.signer_cert
    context = ValidationContext(
        trust_roots=[certificate], allow_fetching=False, moment=signature.self_reported_timestamp
    )
    status = in_own_thread(
        lambda: validation.validate_pdf_signature(
            signature, context, context, key_usage_settings=KeyUsageConstraints()
        )
    )
    # A signature stays "valid" when an edit is appended after it, so coverage must be checked too.
    whole = status.coverage == validation.SignatureCoverageLevel.ENTIRE_FILE
    return Signature(
        sound=status.bottom_line and whole,
        signer=certificate.subject.human_friendly,
        fingerprint=certificate.sha256.hex(),
        intact=status.intact and status.valid and whole,
    )
