import gc
import os

from django.conf import settings
from django.core.wsgi import get_wsgi_application
from django.urls import reverse

from core.chunked import with_stated_length
from qa_site import folder_locks, threads

os.environ.setdefault("DJANGO_SETTINGS_MODULE", "qa_site.settings")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

folder_locks.use(settings.DATA_DIR)
application = with_stated_length(get_wsgi_application())

threads.keep_from_waiting()

# Load every view now, and put what is loaded out of the garbage collector's sight: a full pass
# over the libraries would stall some unlucky request for a fifth of a second.
reverse("home")
gc.collect()  # what migrating left behind would otherwise stay for good
gc.freeze()
