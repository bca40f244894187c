"""What do the journals of campaigns say about lives and failures?"""

from django.db.models import QuerySet

from acceptance.engine.walk import tidy
from acceptance.models.campaigns import Campaign
from acceptance.queries.units import failure_hours_of, lives_of
from analyses.engine.histories import History
from plans.engine.indicators import Kind


def timed_campaigns() -> QuerySet[Campaign]:
    """Those that log the operating hours of whole units."""
    return Campaign.objects.filter(kind__in=[Kind.HOURS, Kind.REPAIRS])


def history_of(campaign: Campaign) -> History:
    lives, (failure_hours, hours) = lives_of(campaign), failure_hours_of(campaign)
    return History(
        lives=[(life.hours, life.failed) for life in lives if life.from_new],
        after_repair=sum(life.failed and not life.from_new for life in lives),
        failure_hours=[tidy(at) for at in failure_hours],
        hours=tidy(hours),
        acceleration_factor=campaign.plan.requirement.stated.acceleration_factor
        if campaign.plan
        else 1,
    )
