from calibration.models import instruments, register, studies

__all__ = ["instruments", "register", "studies"]
