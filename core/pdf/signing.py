"""PAdES signatures (ETSI EN 319 142, level B-B). Nothing is fetched from the network."""

from io import BytesIO
from typing import TYPE_CHECKING

from django.core.exceptions import ImproperlyConfigured

from core.pdf.checking import examine
from core.pdf.document import Document
from core.pdf.threads import in_own_thread

if TYPE_CHECKING:  # pyHanko takes 20 MB, so it waits for its first use
    from pyhanko.sign.signers import SimpleSigner

_OTHER_SIGNATURE_BYTES = 512


def sign(content: bytes, reason: str) -> bytes:
    """The content, followed by the site's signature. A viewer shows `reason` beside it."""
    from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
    from pyhanko.sign import fields, signers

    metadata = signers.PdfSignatureMetadata(
        field_name="Proofhouse",
        reason=str(reason),
        subfilter=fields.SigSeedSubFilter.PADES,
    )
    writer = IncrementalPdfFileWriter(BytesIO(content))
    signer = _signer()
    room = _room_for(signer)
    signed = in_own_thread(lambda: signers.sign_pdf(writer, metadata, signer, bytes_reserved=room))
    return signed.getvalue()


def _room_for(signer: "SimpleSigner") -> int:
    """In hexadecimal digits. Left to itself, pyHanko would sign twice to find out.

    Beside the certificates, a signature holds the issuer's name twice and a number as long as the
    key. The signer's certificate has each of those once.
    """
    assert signer.signing_cert is not None
    own = len(signer.signing_cert.dump())
    issuers = sum(len(certificate.dump()) for certificate in signer.cert_registry)
    return 2 * (3 * own + issuers + _OTHER_SIGNATURE_BYTES)


def sign_soundly(content: bytes, reason: str) -> tuple[bytes, str]:
    """The signed file and its certificate's fingerprint, unless the signature would not verify."""
    signed = sign(content, reason)
    signature = examine(signed)
    if not signature.sound:
        raise ImproperlyConfigured(
            "The signing certificate gives signatures that do not verify. It needs an RSA key of "
            "at least 2048 bits or an elliptic-curve key, and must allow digital signatures."
        )
    return signed, signature.fingerprint


def key_problems() -> list[str]:
    """Sign a trial page and verify it. Empty if protocols can be issued."""
    try:
        sign_soundly(Document("Trial").render(), "Trial")
    except ImproperlyConfigured as error:
        return [str(error)]
    except Exception as error:  # each type of key fails in its own way
        return [f"The signing key cannot sign a PDF: {error!r}"]
    return []


def _signer() -> "SimpleSigner":
    from asn1crypto import keys, x509
    from cryptography.hazmat.primitives.serialization import Encoding, NoEncryption, PrivateFormat
    from pyhanko.sign.signers import SimpleSigner
    from pyhanko_certvalidator.registry import SimpleCertificateStore

    from core.pdf.keys import signing_key

    bundle = signing_key()
    assert bundle.key is not None
    assert bundle.cert is not None
    own, *issuers = (
        x509.Certificate.load(entry.certificate.public_bytes(Encoding.DER))
        for entry in (bundle.cert, *bundle.additional_certs)
    )
    key = bundle.key.private_bytes(Encoding.DER, PrivateFormat.PKCS8, NoEncryption())
    return SimpleSigner(
        own, keys.PrivateKeyInfo.load(key), SimpleCertificateStore.from_certs(issuers)
    )
