from plans.models import catalogue, plans, systems

__all__ = ["catalogue", "plans", "systems"]
