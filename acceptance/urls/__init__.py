from core.topics import topics_of

_TOPICS = topics_of(__name__)

pages = [page for topic in _TOPICS for page in topic.pages]
api = [route for topic in _TOPICS for route in topic.router.urls]
