"""The key that signs PDFs: the site's own certificate, or one generated at first use."""

from datetime import UTC, datetime, timedelta
from pathlib import Path

from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ec
from cryptography.hazmat.primitives.serialization import pkcs12
from cryptography.x509.oid import NameOID
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured

from core import files, site

_LIFETIME = timedelta(days=50 * 365)  # as long as anyone keeps a protocol
_LONGEST_NAME = 64  # bytes, in an X.509 name


def signing_key() -> pkcs12.PKCS12KeyAndCertificates:
    if settings.SIGNING_CERTIFICATE:
        return _load(Path(settings.SIGNING_CERTIFICATE), settings.SIGNING_PASSWORD)
    path = Path(settings.DATA_DIR) / "keys" / "signing.p12"
    if not path.exists():
        files.create_once(path, generate(site.profile().organisation))
    return _load(path, "")


def _load(path: Path, password: str) -> pkcs12.PKCS12KeyAndCertificates:
    try:
        bundle = pkcs12.load_pkcs12(path.read_bytes(), password.encode() or None)
    except (OSError, ValueError) as error:
        raise ImproperlyConfigured(
            f"Cannot open the signing certificate {path}: {error}"
        ) from error
    if bundle.key is None or bundle.cert is None:
        raise ImproperlyConfigured(f"{path} must hold both a private key and its certificate.")
    certificate = bundle.cert.certificate
    start, end = certificate.not_valid_before_utc, certificate.not_valid_after_utc
    if not start <= datetime.now(UTC) <= end:
        raise ImproperlyConfigured(
            f"The signing certificate {path} is valid only from {start:%Y-%m-%d} to {end:%Y-%m-%d}."
        )
    return bundle


def generate(organisation: str) -> bytes:
    """A new P-256 key and its self-signed certificate, as PKCS#12."""
    key = ec.generate_private_key(ec.SECP256R1())
    holder = organisation.encode()[:_LONGEST_NAME].decode(errors="ignore") or "Proofhouse"
    name = x509.Name(
        [
            x509.NameAttribute(NameOID.ORGANIZATION_NAME, holder),
            x509.NameAttribute(NameOID.COMMON_NAME, "Proofhouse document signing"),
        ]
    )
    usage = x509.KeyUsage(
        digital_signature=True,
        content_commitment=True,
        key_encipherment=False,
        data_encipherment=False,
        key_agreement=False,
        key_cert_sign=False,
        crl_sign=False,
        encipher_only=False,
        decipher_only=False,
    )
    now = datetime.now(UTC)
    certificate = (
        x509.CertificateBuilder()
        .subject_name(name)
        .issuer_name(name)
        .public_key(key.public_key())
        .serial_number(x509.random_serial_number())
        .not_valid_before(now - timedelta(days=1))
        .not_valid_after(now + _LIFETIME)
        .add_extension(usage, critical=True)
        .sign(key, hashes.SHA256())
    )
    return pkcs12.serialize_key_and_certificates(
        b"proofhouse", key, certificate, None, serialization.NoEncryption()
    )
