from calibration.services.certificates import attach_certificate
from calibration.services.procedures import set_limits
from tests.calibration.builders import a_procedure, an_instrument, measured, metrologist

RESERVED = {
    "engineer": """
        procedure-create procedure-revise type-limits
        post:procedure-list post:calibration-limits-list
    """,
    "inspector": """
        instrument-calibrate readings-correct calibration-attach post:calibration-attach
        post:calibration-certificate-list post:calibration-certificate-correct
    """,
    "engineer inspector": "instrument-move post:instrument-move",
    "manager": """
        interval-revise procedure-approve procedure-retire instrument-interval type-interval-effect
        post:interval-revise post:procedure-approve post:procedure-retire post:instrument-interval
    """,
}


def furnish(records, code):
    records["procedure"] = procedure = a_procedure(records["type"])
    certificate = measured(an_instrument("BY-POINTS", records["type"]), procedure)
    records["calibration-certificate"], records["readings"] = certificate, certificate.record
    records["worksheet"] = certificate.worksheet
    records["calibration-file"] = attach_certificate(metrologist(), certificate.record, "a", b"a")
    records["calibration-limits"] = set_limits(metrologist(), records["type"], "V", -1, 1)
