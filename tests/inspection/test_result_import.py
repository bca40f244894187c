import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from inspection.services.results import void_sitting
from tests.inspection.builders import VOLTAGE, a_plan, an_inspection, staff

pytestmark = pytest.mark.django_db

BORE = {"name": "Bore", "unit": "mm", "lower": 73.95, "upper": 74.05}


@pytest.fixture
def send(api):
    def post(inspection, text, **options):
        body = {"file": SimpleUploadedFile("results.csv", text.encode()), **options}
        path = f"inspections/{inspection.pk}/import/"
        answer = api(staff("inspector")).post(path, body, format="multipart")
        inspection.refresh_from_db()
        return answer

    return post


def test_readings_are_read_as_their_writer_meant_them(send):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE, BORE]))
    text = "S/N;Voltage, V;Bore (mm)\nA1;5,25;74,002\nA2;5,26 V;74,050\nA3;;73,999\n"
    assert send(inspection, text).json() == {"rows": 3, "notes": [], "verdict": "continue"}
    assert (inspection.inspected, inspection.defectives) == (2, 1)
    assert inspection.results.first().readings == {"voltage": "5.25", "Bore": "74.002"}


@pytest.mark.parametrize(
    ("text", "figures"),
    [
        ("unit,conforming\nA,yes\nB,no\n", (2, 1)),
        ("Serial number,Result\nA,PASS\nB,FAIL\nC,ok\n", (3, 1)),
        ("unit,defective\nA,yes\nB,no\nC,no\n", (3, 1)),
        ("unit,defective\nA,1\nB,0\nC,0\n", (3, 1)),
        ("Inspected,Defective\n100,2\n25,1\n", (125, 3)),
        ("unit,qty,result\nA,1,pass\nB,1,fail\n", (2, 1)),
        ("count,defectives\n125,3\n", (125, 3)),
    ],
)
def test_outcomes_and_counts(send, text, figures):
    inspection = an_inspection()
    answer = send(inspection, text)
    assert (inspection.inspected, inspection.defectives) == figures, answer.json()


def test_a_bad_file_is_refused_whole_with_its_cause(send):
    inspection = an_inspection(a_plan(characteristics=[VOLTAGE]))
    for text, words in [
        ("unit,voltage\nA,5\nB,5\na,5.1\n", "Row 4, unit: A is given more than once"),
        ("unit,voltage (mV)\nA,5000\n", "are in “mv”"),
        ("unit,voltage_mV\nA,5000\n", "are in “mv”"),
        ("unit,voltage\nA,5\nB,5000 mV\n", "Row 3, voltage: The reading is in mV"),
        ("unit,voltage,weight\nA,5,1.5\n", "no characteristic “weight”"),
        ("unit,volts\nA,5\n", "no characteristic “volts”"),
        ("count,defectives\n50,0\n,1\n", "Row 3, count: Give the number of units"),
        ("unit,voltage,lot\nA,5,L-9\n", "of lot “L-9”"),
        ("unit,voltage,result\nA,5,maybe\n", "“maybe”"),
        ("unit,voltage\n" + "".join(f"U{n},5\n" for n in range(126)), "U125 is one too many"),
    ]:
        answer = send(inspection, text)
        assert answer.status_code == 400, text
        assert words in " ".join(answer.json()["file"])
    assert inspection.result_count == 0
    assert (
        send(inspection, "unit,voltage,weight\nA,5,1.5\n", unlisted="leave_out").status_code == 201
    )


def test_a_file_counts_once_and_can_be_voided_in_one_step(send):
    inspection, text = an_inspection(), "count,defectives\n30,1\n30,2\n"
    assert send(inspection, text, preview="true").status_code == 200
    assert send(inspection, text).status_code == 201
    assert "already imported" in str(send(inspection, text).json())
    void_sitting(staff("inspector"), inspection.results.first(), "Another lot's")
    assert send(inspection, text).status_code == 201
    assert (inspection.inspected, inspection.defectives) == (60, 3)


def test_the_page_previews_where_the_rows_would_lead(pages):
    inspection = an_inspection()
    url, browser = reverse("inspection-import", args=[inspection.pk]), pages(staff("inspector"))
    pasted = {"pasted": "count\tdefectives\n125\t9\n"}
    assert "the plan rejects at 8" in browser.post(url, pasted | {"step": "preview"}).text
    assert not inspection.results.exists()
    assert browser.post(url, pasted | {"step": "import"}).url == inspection.get_absolute_url()
