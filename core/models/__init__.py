from core.topics import topics_of

topics_of(__name__)
