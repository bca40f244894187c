from plans.urls import catalogue, plans, systems

_TOPICS = (catalogue, plans, systems)

pages = [page for topic in _TOPICS for page in topic.pages]
api = [route for topic in _TOPICS for route in topic.router.urls]
