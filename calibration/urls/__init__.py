from calibration.urls import procedures, register, studies, workload

_TOPICS = (register, procedures, studies, workload)

pages = [page for topic in _TOPICS for page in topic.pages]
api = [route for topic in _TOPICS for route in topic.router.urls]
