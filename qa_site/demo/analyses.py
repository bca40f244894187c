"""Each method's worked example, as a saved analysis."""

from analyses.catalogue import methods
from analyses.services.analyses import run_analysis
from qa_site.demo.staff import Staff


def populate(staff: Staff) -> None:
    for method in reversed(methods().values()):
        if example := method.example:
            run_analysis(staff.engineer, method.name, example.inputs, f"{example.name} (example)")
