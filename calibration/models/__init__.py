from calibration.models import certificates, instruments, procedures, register, studies

__all__ = ["certificates", "instruments", "procedures", "register", "studies"]
