from core.models import accounts, audit, imports, jobs, notices

__all__ = ["accounts", "audit", "imports", "jobs", "notices"]
