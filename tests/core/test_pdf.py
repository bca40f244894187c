from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, datetime, timedelta
from io import BytesIO

import pytest
from cryptography import x509
from cryptography.hazmat.primitives import hashes, serialization
from cryptography.hazmat.primitives.asymmetric import ed25519, rsa
from cryptography.hazmat.primitives.serialization import pkcs12
from django.core.exceptions import ImproperlyConfigured
from pypdf import PdfReader

from core import files, site
from core.charts import Axis, Chart, Line
from core.pdf import keys, signing
from core.pdf.checking import examine
from core.pdf.document import Column, Document
from core.pdf.page import BOTTOM, TOP
from core.pdf.response import pdf_response
from core.pdf.signatures import Signatory, fill_box
from tests.core.pdfs import edited, pages_of, text_of


@pytest.fixture(autouse=True)
def plant(settings, tmp_path, monkeypatch):
    settings.DATA_DIR, settings.ORGANISATION = tmp_path, "Завод «Прибор»"
    monkeypatch.setattr(site, "is_demo", lambda: False)


def test_users_text_prints_as_typed_wherever_it_stands():
    typed = "Манометр αβ <b>&amp;"
    document = Document("Protocol", subtitle=typed, footer="footer")
    document.section(typed)
    document.text(typed)
    document.facts([("Type", typed), ("Absent", None)])
    document.table([Column("Unit")], [[typed]])
    document.notice(typed)
    document.chart(Chart("Path", Axis(typed), Axis(), [Line([0, 1], [0, 1])]))

    text = text_of(document.render())

    assert text.count(typed) == 7
    assert "Завод «Прибор»" in text
    assert "Absent" not in text
    assert "SIMULATED" not in text


def test_a_character_that_the_font_lacks_is_spelt_out():
    assert "A[U+4E2D][U+0000]" in text_of(Document("A中\x00").render())


def test_a_long_table_repeats_its_headings_and_loses_no_row(monkeypatch):
    monkeypatch.setattr(site, "is_demo", lambda: True)
    document = Document("Protocol", "7")
    document.table([Column("Serial")], [[f"<{n}>"] for n in range(150)])

    pages = pages_of(document.render())

    assert len(pages) == 4
    for number, page in enumerate(pages, start=1):
        assert "Serial" in page
        assert f"Page {number} of 4" in page
        assert "SIMULATED DATA" in page
    assert all(f"<{n}>" in "".join(pages) for n in range(150))
    assert ["End of document" in page for page in pages] == [False, False, False, True]


def test_text_longer_than_a_page_is_all_printed():
    document = Document("Protocol")
    document.table([Column("a"), Column("b", 9)], [["Ж" * 900, "b"]])
    document.notice("Ю\n" * 90)
    text = text_of(document.render())
    assert (text.count("Ж"), text.count("Ю")) == (900, 90)


def test_a_box_that_crosses_a_page_stays_within_the_margins():
    document = Document("Protocol")
    document.notice("It matters a lot. " * 900, "Heading")
    heights = []

    def note(text, page, place, *_):
        if "matters" in text:
            heights.append(page[5] + place[5])

    for page in PdfReader(BytesIO(document.render())).pages:
        page.extract_text(visitor_text=note)

    assert BOTTOM < min(heights) < max(heights) < TOP


def test_a_download_is_named_safely():
    response = pdf_response(b"%PDF", '../a"\r\nSet-Cookie: b')
    assert response["Content-Disposition"] == 'attachment; filename="a-Set-Cookie-b.pdf"'


def test_a_stored_file_that_changes_is_noticed():
    digest = files.store(b"first")
    assert files.read(digest) == b"first"
    files.path_of(digest).write_bytes(b"second")
    with pytest.raises(files.DamagedFileError, match="changed"):
        files.read(digest)


def test_a_signature_covers_the_whole_file():
    signed = signing.sign(Document("Protocol").render(), "Issued")

    assert b"/ETSI.CAdES.detached" in signed.replace(b"#2E", b".")
    assert examine(signed).sound
    assert not examine(signed.replace(b"(Protocol)", b"(Protocal)")).sound
    assert not examine(edited(signed, appended=True)).sound


def test_racing_first_uses_agree_on_one_key():
    with ThreadPoolExecutor(8) as pool:
        bundles = list(pool.map(lambda _: keys.signing_key(), range(8)))
    assert len({bundle.cert.certificate for bundle in bundles}) == 1


@pytest.fixture
def own_certificate(settings, tmp_path):
    """Gives the site an RSA certificate from an authority, ending in so many days."""

    def install(days, key=None):
        issuer = pkcs12.load_pkcs12(keys.generate("Authority"), None)
        key, now = key or rsa.generate_private_key(65537, 2048), datetime.now(UTC)
        certificate = x509.CertificateBuilder(
            issuer.cert.certificate.subject,
            x509.Name.from_rfc4514_string("CN=Quality department"),
            key.public_key(),
            1,
            (now - timedelta(9)).replace(tzinfo=None),
            (now + timedelta(days)).replace(tzinfo=None),
        ).sign(issuer.key, hashes.SHA256())
        lock = serialization.BestAvailableEncryption(b"secret")
        path = tmp_path / "own.p12"
        path.write_bytes(
            pkcs12.serialize_key_and_certificates(None, key, certificate, [issuer.cert], lock)
        )
        settings.SIGNING_CERTIFICATE, settings.SIGNING_PASSWORD = str(path), "secret"

    return install


def test_the_sites_own_certificate_signs(own_certificate):
    own_certificate(days=30)
    signature = examine(signing.sign(Document("Protocol").render(), "Issued"))
    assert signature.sound
    assert "Quality department" in signature.signer


def test_there_is_room_for_the_signature_of_a_long_key(own_certificate):
    own_certificate(days=30, key=rsa.generate_private_key(65537, 4096))
    assert signing.key_problems() == []


def test_an_edwards_key_signs(own_certificate):
    own_certificate(days=30, key=ed25519.Ed25519PrivateKey.generate())
    assert signing.key_problems() == []


def test_a_weak_key_is_refused_though_what_it_signed_is_intact(own_certificate):
    own_certificate(days=30, key=rsa.generate_private_key(65537, 1024))
    assert "at least 2048 bits" in signing.key_problems()[0]
    signed = signing.sign(Document("Protocol").render(), "Issued")
    assert (examine(signed).sound, examine(signed).intact) == (False, True)
    assert not examine(signed.replace(b"(Protocol)", b"(Protocal)")).intact
    assert not examine(edited(signed, appended=True)).intact


def test_a_missing_certificate_is_found_by_trying_the_key(settings):
    assert signing.key_problems() == []
    settings.SIGNING_CERTIFICATE = "absent.p12"
    assert "Cannot open the signing certificate absent.p12" in signing.key_problems()[0]


def test_an_unusable_certificate_is_refused_with_the_cause(own_certificate, settings):
    own_certificate(days=-1)
    with pytest.raises(ImproperlyConfigured, match="valid only from"):
        keys.signing_key()
    settings.SIGNING_PASSWORD = "wrong"
    with pytest.raises(ImproperlyConfigured, match="Cannot open"):
        keys.signing_key()


def test_a_later_signature_is_added_to_the_pages_as_they_were():
    document = Document("Protocol")
    document.page_break()
    box = document.signature_box("Signatures")
    content = document.render()
    when = datetime(2026, 3, 2, 16, tzinfo=UTC)

    filled = fill_box(content, box.page_index, box.top, [Signatory("Approved", "Контролёр", when)])

    assert filled.startswith(content)
    assert "Approved Контролёр 2026-03-02 16:00 UTC" in pages_of(filled)[1]
    assert examine(signing.sign(filled, "Approved")).sound
