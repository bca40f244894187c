import pytest

from core.batches import batches, each
from core.models.jobs import Job

pytestmark = pytest.mark.django_db


@pytest.fixture
def ids():
    jobs = Job.objects.bulk_create(Job(name="x", subject_id=-n) for n in range(7))
    return [job.pk for job in jobs]


def test_every_row_comes_once_in_the_order_of_the_key(ids):
    jobs = Job.objects.all()
    assert [len(batch) for batch in batches(jobs, 3)] == [3, 3, 1]
    assert [job.pk for job in each(jobs, 7)] == ids
    assert [job.pk for job in each(jobs, 2, key="subject_id")] == ids[::-1]
    assert [row["id"] for row in each(jobs.values(), 2)] == ids
    assert [row[0] for row in each(jobs.values_list("pk", "name"), 2)] == ids
    assert list(each(jobs.values_list("pk", flat=True), 2)) == ids
    assert list(batches(jobs.none())) == []


def test_rows_added_meanwhile_are_left_out(ids):
    seen = []
    for job in each(Job.objects.all(), 2):
        seen.append(job.pk)
        Job.objects.create(name="late", subject_id=0)
    assert seen == ids
