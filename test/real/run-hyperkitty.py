"""Serves HyperKitty on loopback, with its database in the current folder.

It prints its URL when it is ready, and ends with its input. The argument is the key with which
Mailman posts mails to it.
"""
import os
import sys
import threading
import warnings

warnings.simplefilter("ignore")

import django
from django.conf import settings
from django.core.management import call_command
from django.core.servers.basehttp import WSGIRequestHandler, WSGIServer
from django.core.wsgi import get_wsgi_application

APPS = [
    "django.contrib.admin", "django.contrib.auth", "django.contrib.contenttypes",
    "django.contrib.sessions", "django.contrib.sites", "allauth", "allauth.account",
    "allauth.socialaccount", "django_mailman3", "django_q", "haystack", "hyperkitty",
    "rest_framework",
]

settings.configure(
    ALLOWED_HOSTS=["127.0.0.1"],
    DATABASES={"default": {"ENGINE": "django.db.backends.sqlite3", "NAME": "archive.sqlite"}},
    HAYSTACK_CONNECTIONS={"default": {"ENGINE": "haystack.backends.simple_backend.SimpleEngine"}},
    # In batch mode HyperKitty asks Mailman for nothing, so it needs no REST server.
    HYPERKITTY_BATCH_MODE=True,
    INSTALLED_APPS=APPS,
    LOGGING_CONFIG=None,
    MAILMAN_ARCHIVER_FROM=["127.0.0.1"],
    MAILMAN_ARCHIVER_KEY=sys.argv[1],
    MIDDLEWARE=[
        "django.contrib.sessions.middleware.SessionMiddleware",
        "django.contrib.auth.middleware.AuthenticationMiddleware",
    ],
    # Creating the tables directly saves the time of all migrations.
    MIGRATION_MODULES=dict.fromkeys(app.rpartition(".")[2] for app in APPS),
    Q_CLUSTER={"orm": "default", "timeout": 10, "retry": 20},
    # Pages of two mails make even a short series need several.
    REST_FRAMEWORK={
        "DEFAULT_PAGINATION_CLASS": "rest_framework.pagination.PageNumberPagination",
        "PAGE_SIZE": 2,
    },
    ROOT_URLCONF="hyperkitty.urls",
    SECRET_KEY=sys.argv[1],
    SITE_ID=1,
    STATIC_URL="/static/",
    USE_TZ=True,
)
django.setup()
call_command("migrate", run_syncdb=True, skip_checks=True, verbosity=0)

server = WSGIServer(("127.0.0.1", 0), WSGIRequestHandler)
server.set_app(get_wsgi_application())
threading.Thread(target=server.serve_forever, daemon=True).start()
print(f"http://127.0.0.1:{server.server_port}/", flush=True)
sys.stdin.read()
os._exit(0)
